!> Calls a library's eng_sigeps99_ many times, so that a benchmark times it and not its caller.
module repeat_call
    use, intrinsic :: iso_c_binding, only: c_f_procpointer, c_funptr, c_int, c_ptr
    implicit none (type, external)
    private
    public :: repeat_sigeps

    abstract interface
        subroutine sigeps(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value, intent(in) :: a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r
        end subroutine sigeps
    end interface

contains

    subroutine repeat_sigeps(address, x, calls) bind(c)
        type(c_funptr), value, intent(in) :: address
        type(c_ptr), intent(in) :: x(18)
        integer(c_int), value, intent(in) :: calls
        procedure(sigeps), pointer :: routine
        integer :: i

        call c_f_procpointer(address, routine)
        do i = 1, calls
            call routine(x(1), x(2), x(3), x(4), x(5), x(6), x(7), x(8), x(9), &
                         x(10), x(11), x(12), x(13), x(14), x(15), x(16), x(17), x(18))
        end do
    end subroutine repeat_sigeps

end module repeat_call
