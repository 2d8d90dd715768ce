foreach(topic changes own_system refusals spelling values)
  shtc_add_unit_test(case_${topic} SOURCES test_${topic}.c USES shtc_case)
endforeach()
