!> Calls the user library through the entry points that Radioss uses, in the same order.
module engine_law
    use, intrinsic :: iso_c_binding, only: c_f_procpointer, c_ptr
    use, intrinsic :: iso_fortran_env, only: dp => real64, int32
    use engine_problem, only: group_size, problem_t, stride
    use engine_state, only: state_t
    use engine_system, only: entry_point, open_library
    implicit none(type, external)
    private
    public :: evaluate_law, load_law

    ! Radioss itself knows no interface for these: each takes a long row of addresses.
    procedure(), pointer :: get_variables, get_gradient, update_stress, set_variables

contains

    subroutine load_law(path)
        character(*), intent(in) :: path
        type(c_ptr) :: library

        library = open_library(path)
        call c_f_procpointer(entry_point(library, "eng_get_law_user_var_"), get_variables)
        call c_f_procpointer(entry_point(library, "eng_get_law_user_var_2_"), get_gradient)
        call c_f_procpointer(entry_point(library, "eng_sigeps99_"), update_stress)
        call c_f_procpointer(entry_point(library, "eng_set_law_user_var_"), set_variables)
    end subroutine load_law

    !> Stress and sound speed of n elements. Columns run xx, yy, zz, xy, yz, zx, and for F on to yx, zy, xz.
    !> `es` is b - 1 with its shear terms doubled.
    subroutine evaluate_law(p, s, n, ids, F, es, density, volume, stress, sound_speed)
        type(problem_t), intent(in) :: p
        type(state_t), intent(in) :: s
        integer(int32), intent(in) :: n, ids(group_size)
        real(dp), intent(in) :: F(stride, 9), es(stride, 6), density(stride), volume(stride)
        real(dp), intent(out) :: stress(stride, 6), sound_speed(stride)
        ! A hyperelastic law reads no rotation, old stress or strain rate, and returns nothing viscous.
        real(dp) :: zero(stride), unused(stride), rho0(stride), active(stride)

        zero = 0
        rho0 = p%density
        active = 1
        call get_variables(int(s%now%cycle, int32), 1, 1, 1, 1, &
                           zero, zero, zero, zero, zero, zero, zero, zero, zero, &
                           zero, zero, zero, zero, zero, zero, &
                           zero, zero, zero, zero, zero, zero, &
                           es(:, 1), es(:, 2), es(:, 3), es(:, 4), es(:, 5), es(:, 6), &
                           zero, zero, zero, zero, zero, zero, rho0, &
                           stress(:, 1), stress(:, 2), stress(:, 3), stress(:, 4), stress(:, 5), stress(:, 6), &
                           unused, unused, unused, unused, unused, unused)
        if (p%ismstr == 10) then
            call get_gradient(F(:, 1), stride, F(:, 2), stride, F(:, 3), stride, &
                              F(:, 4), stride, F(:, 5), stride, F(:, 6), stride, &
                              F(:, 7), stride, F(:, 8), stride, F(:, 9), stride)
        end if
        call update_stress(n, size(p%parameters), 0, p%user_number, 0, [0], [0], zero, &
                           s%now%time, s%now%time_step, p%parameters, density, volume, zero, ids, &
                           sound_speed, unused, unused, active, unused, unused)
        call set_variables(stress(:, 1), stress(:, 2), stress(:, 3), stress(:, 4), stress(:, 5), stress(:, 6), &
                           unused, unused, unused, unused, unused, unused, unused)
    end subroutine evaluate_law

end module engine_law
