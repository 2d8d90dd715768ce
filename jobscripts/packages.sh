# shellcheck shell=bash
# Finds what is missing and, on Debian and Ubuntu, installs it. Sourced by local.sh and .ci/.
# Each need is tested by use, so software from modules or built by hand counts.

missing_names=() missing_packages=()

# need NAME PACKAGES TEST... notes NAME as missing if the command TEST fails.
need() {
    local packages
    "${@:3}" >/dev/null 2>&1 && return
    read -ra packages <<<"$2"
    missing_names+=("$1")
    missing_packages+=("${packages[@]}")
}

need_command() {
    need "$1" "${2:-$1}" command -v "$1"
}

has_module() {
    local python
    for python in /usr/bin/python3 python3; do
        "$python" -c 'import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))' \
            "$1" && return
    done
}

need_module() {
    need "the Python module $1" "${2:-python3-$1}" has_module "$1"
}

has_petsc() {
    local path=${PKG_CONFIG_PATH:-}
    if [[ -n ${PETSC_DIR:-} ]]; then
        path=$PETSC_DIR/${PETSC_ARCH:-}/lib/pkgconfig:$PETSC_DIR/lib/pkgconfig:$path
    fi
    PKG_CONFIG_PATH=$path pkg-config --exists 'PETSc >= 3.18' ||
        PKG_CONFIG_PATH=$path pkg-config --exists 'petsc >= 3.18'
}

has_parallel_hdf5() {
    [[ -n ${HDF5_ROOT:-} ]] || command -v h5pcc
}

need_solver() {
    need "a C compiler" "gcc libc6-dev" command -v "${CC:-cc}"
    need_command cmake
    need_command make
    need_command pkg-config
    need "MPI's compiler, mpicc" libopenmpi-dev command -v mpicc
    need "MPI's launcher, mpirun" openmpi-bin command -v mpirun
    need "PETSc 3.18 or later" libpetsc-real-dev has_petsc
    need "parallel HDF5" libhdf5-openmpi-dev has_parallel_hdf5
    need libyaml libyaml-dev pkg-config --exists yaml-0.1
}

# The solver builds and runs without these.
need_extras() {
    need FFTW libfftw3-dev pkg-config --exists fftw3
    need_module numpy
    need_module h5py
    need_module matplotlib
    need_module yaml
}

need_tests() {
    need cmocka libcmocka-dev pkg-config --exists cmocka
    need_module pytest
    need_module scipy
    need_module mpi4py
    need_module xarray
    need_module h5netcdf
}

is_root() {
    [[ $(id -u) == 0 ]]
}

missing_text() {
    local text
    printf -v text '%s; ' "${missing_names[@]}"
    echo "${text%; }"
}

install_packages() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    command -v apt-get >/dev/null || return
    if ! is_root; then
        command -v sudo >/dev/null || return
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing with apt-get: $*"
    # One unreachable source fails the update, though the others may have all that we need.
    "${apt[@]}" update || true
    "${apt[@]}" install --yes --no-install-recommends "$@" >/dev/null
}

# Installs all that was noted as missing. Fails, naming it, where that cannot be done.
install_missing() {
    ((${#missing_names[@]})) || return 0
    echo "Missing: $(missing_text)."
    if ! install_packages "${missing_packages[@]}"; then
        echo "Load their modules or install them. On Debian and Ubuntu, as root:"
        echo "    apt-get install --no-install-recommends ${missing_packages[*]}"
        return 1
    fi
    missing_names=() missing_packages=()
} >&2
