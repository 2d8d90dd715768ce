foreach(name systems system_refusals named_energies energy_kernels energy_refusals)
  shtc_add_unit_test(${name} SOURCES test_${name}.c USES shtc_model)
endforeach()
