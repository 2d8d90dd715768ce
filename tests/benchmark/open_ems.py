"""The box of dipole_box.py in openEMS: its fastest engine, on one core, in single precision."""

import re
import tempfile
from pathlib import Path

import numpy as np

import dipole_box
import problems
import solver

LIGHT_SPEED = 299792458  # lengths are metres


def edge(middle: list[float], spacing: float) -> str:
    x, y, z = (round(at / spacing, 6) for at in middle)
    ends = f'<P1 X="{x}" Y="{y}" Z="{z - 0.5}"/><P2 X="{x}" Y="{y}" Z="{z + 0.5}"/>'
    return f'<Primitives><Box Priority="0">{ends}</Box></Primitives>'


def description(box: dipole_box.Box) -> str:
    """In units of the spacing. Its soft source adds the signal to E at each step."""
    dt = box.dt / LIGHT_SPEED
    lines = ",".join(str(i - box.cells // 2) for i in range(box.cells + 1))
    walls = " ".join(f'{axis}{side}="PEC"' for axis in "xyz" for side in ("min", "max"))
    return f"""<openEMS>
<FDTD NumberOfTimesteps="{dipole_box.STEPS}" TimeStep="{dt}" endCriteria="1e-30" OverSampling="1">
  <Excitation Type="10" f0="{1 / (dt * dipole_box.STEPS / 2)}"
              Function="exp(-(((t/{dt}-{dipole_box.DELAY})/{dipole_box.DURATION})^2))"/>
  <BoundaryCond {walls}/>
</FDTD>
<ContinuousStructure CoordSystem="0">
  <Properties>
    <Material Name="glass"><Property Epsilon="{problems.SPHERE_EPSILON}"/><Primitives>
      <Sphere Priority="0" Radius="{problems.SPHERE_RADIUS / box.spacing}">
        <Center X="0" Y="0" Z="0"/></Sphere>
    </Primitives></Material>
    <Excitation Name="dipole" Type="0" Excite="0,0,1">{edge(box.source, box.spacing)}</Excitation>
    <ProbeBox Name="voltage" Type="0" Weight="1">{edge(box.probe, box.spacing)}</ProbeBox>
  </Properties>
  <RectilinearGrid DeltaUnit="{box.spacing}" CoordSystem="0">
    <XLines>{lines}</XLines><YLines>{lines}</YLines><ZLines>{lines}</ZLines>
  </RectilinearGrid>
</ContinuousStructure>
</openEMS>"""


def run(box: dipole_box.Box) -> dipole_box.Outcome:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "box.xml").write_text(description(box), encoding="utf-8")
        done = solver.execute(["env", "-C", name, "openEMS", "box.xml", "--numThreads=1"],
                              solver.ENVIRONMENT)
        voltage = np.loadtxt(folder / "voltage", comments="%")[-1, 1]
    found = re.search(r"Time for (\d+) iterations with .* : (\S+) sec", done.printed)
    if not found or int(found[1]) != dipole_box.STEPS:
        raise SystemExit(f"openEMS did not take {dipole_box.STEPS} steps:\n{done.printed}")
    return dipole_box.Outcome(float(found[2]) * done.core_share, done.seconds,
                              voltage / box.spacing)
