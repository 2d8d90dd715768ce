foreach(name formula derivative interval program separate vocabulary)
  shtc_add_unit_test(${name} SOURCES test_${name}.c USES shtc_formula)
endforeach()
