!> Calls the user library through the entry points that Radioss uses, in the same order.
module engine_law
    use, intrinsic :: iso_c_binding, only: c_f_procpointer, c_ptr
    use, intrinsic :: iso_fortran_env, only: dp => real64, int32
    use engine_problem, only: group_size, problem_t, stride
    use engine_state, only: state_t
    use engine_system, only: entry_point, open_library
    implicit none(type, external)
    private
    public :: evaluate_law, law_variables, load_law, read_card

    ! Radioss itself knows no interface for these: each takes a long row of addresses.
    procedure(), pointer :: read_material, get_variables, get_gradient, update_stress, set_variables

    !> What the library made of the material card: its parameters, and how many variables an element keeps.
    real(dp) :: parameters(1000) = 0
    integer(int32) :: parameter_count = 0
    integer(int32), protected :: law_variables = 0

contains

    subroutine load_law(path)
        character(*), intent(in) :: path
        type(c_ptr) :: library

        library = open_library(path)
        call c_f_procpointer(entry_point(library, "st_lecm99_"), read_material)
        call c_f_procpointer(entry_point(library, "eng_get_law_user_var_"), get_variables)
        call c_f_procpointer(entry_point(library, "eng_get_law_user_var_2_"), get_gradient)
        call c_f_procpointer(entry_point(library, "eng_sigeps99_"), update_stress)
        call c_f_procpointer(entry_point(library, "eng_set_law_user_var_"), set_variables)
    end subroutine load_law

    !> As the starter does, hand the card's data to the library in a scratch file.
    subroutine read_card(p)
        type(problem_t), intent(in) :: p
        character(*), parameter :: root = "builtin"
        integer(int32) :: functions(100), function_count
        real(dp) :: moduli(100)
        integer :: unit

        open (newunit=unit, file="SI"//root//"_0099.scr", status="replace", action="write")
        write (unit, "(5es20.12)") p%parameters
        flush (unit)
        call read_material(99, root, len(root), p%user_number, parameters, size(parameters), parameter_count, &
                           law_variables, functions, size(functions), function_count, moduli)
        close (unit, status="delete")
        open (newunit=unit, file="SO"//root//"_0099.scr", action="readwrite")
        close (unit, status="delete")
    end subroutine read_card

    !> Stress and sound speed of group g. Columns run xx, yy, zz, xy, yz, zx, and for F on to yx, zy, xz.
    !> `es` is b - 1 with its shear terms doubled.
    subroutine evaluate_law(p, s, g, n, F, es, density, volume, stress, sound_speed)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        integer(int32), intent(in) :: g, n
        real(dp), intent(in) :: F(stride, 9), es(stride, 6), density(stride), volume(stride)
        real(dp), intent(out) :: stress(stride, 6), sound_speed(stride)
        ! The laws read no rotation, old stress or strain rate, and return their whole stress as one.
        real(dp) :: zero(stride), unused(stride), rho0(stride), active(stride), energy(stride)

        zero = 0
        rho0 = p%density
        active = 1
        ! The engine keeps only the sum of the internal energy, which is all that the library takes of it.
        energy = s%now%energy%internal/p%elements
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
        call update_stress(n, parameter_count, law_variables, p%user_number, 0, [0], [0], zero, &
                           s%now%time, s%now%time_step, parameters, density, volume, energy, p%element_id(:, g), &
                           sound_speed, unused, s%law(:, g), active, unused, unused)
        call set_variables(stress(:, 1), stress(:, 2), stress(:, 3), stress(:, 4), stress(:, 5), stress(:, 6), &
                           unused, unused, unused, unused, unused, unused, unused)
    end subroutine evaluate_law

end module engine_law
