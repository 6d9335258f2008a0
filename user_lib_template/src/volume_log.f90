!> Records how much energy the volume term holds, from which `--tuned` estimates what a lowered bulk modulus costs.
!>
!> Only a run whose folder has the log already gets one, so that other runs pay nothing.
module volume_log
    use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer, c_int, c_ptr
    use c_files, only: append_row, close_file, file_t, open_file
    use lane_math, only: dp
    use law_interface, only: column_t, law_t, material_t
    implicit none (type, external)
    private
    public :: log_volume_energy, volume_is_watched

    character(len=*), parameter :: path = "radiomat_volume.log"
    !> Every 2**2 cycles are sampled at first, and later 2**9 cycles while their count doubles.
    integer, parameter :: least_stride_bits = 2, sample_bits = 9

    logical :: asked = .false., wanted = .false.
    !> For each law, the line that this thread has not yet written.
    real(dp) :: pending(6, 99) = 0
    !$omp threadprivate(asked, wanted, pending)

contains

    logical function volume_is_watched()
        type(file_t) :: file

        if (.not. asked) then
            file = open_file(path, "r")
            wanted = c_associated(file%stream)
            call close_file(file)
            asked = .true.
        end if
        volume_is_watched = wanted
    end function volume_is_watched

    !> A line has the user number and the time, and of one thread's elements in that cycle: the mass, the
    !> energy of the pressure, p**2 / (2 K), and the host's internal energy, in the deck's units. Last are
    !> the cycle and the largest Courant number, for which an element counts as a cube.
    subroutine log_volume_energy(law, material, cycle_address, time, dt, n, rho, volume, eint_address, s, sound_speed)
        type(law_t), intent(in) :: law
        type(material_t), intent(in) :: material
        type(c_ptr), intent(in) :: cycle_address, eint_address
        integer, intent(in) :: n
        real(dp), intent(in) :: time, dt, rho(n), volume(n), sound_speed(n)
        type(column_t), intent(in) :: s(6)
        integer(c_int), pointer :: now
        real(dp), pointer :: eint(:)
        real(dp) :: number
        integer :: i

        number = law%user_number
        call c_f_pointer(cycle_address, now)
        associate (sums => pending(:, law%user_number))
            if (sums(2) > 0 .and. time /= sums(1)) then
                call append_row(path, "", [number, sums(1), sums(2), sums(3), sums(4), sums(5), sums(6)])
                sums = 0
            end if
            if (trailz(now) < max(least_stride_bits, bit_size(now) - 1 - leadz(now) - sample_bits)) return
            call c_f_pointer(eint_address, eint, [n])
            sums(1) = time
            sums(5) = now
            do i = 1, n
                sums(2) = sums(2) + rho(i) * volume(i)
                sums(3) = sums(3) + (s(1)%of(i) + s(2)%of(i) + s(3)%of(i))**2 * rho(i) * volume(i) &
                          / (18 * material%bulk_modulus * material%density)
                sums(4) = sums(4) + eint(i)
            end do
            sums(6) = max(sums(6), dt * maxval(sound_speed**3 / max(volume, tiny(dt)))**(1.0_dp / 3))
        end associate
    end subroutine log_volume_energy

end module volume_log
