# The built-in engine: a small explicit solver that loads a user library as Radioss does.
add_executable(radiomat_engine
  engine_averaging.f90
  engine_contact.f90
  engine_elements.f90
  engine_law.f90
  engine_nodes.f90
  engine_output.f90
  engine_problem.f90
  engine_state.f90
  engine_system.f90
  engine_tetrahedra.f90
  main.f90)
target_link_libraries(radiomat_engine PRIVATE radiomat_fast ${CMAKE_DL_LIBS})
target_link_options(radiomat_engine PRIVATE -fopenmp)
