!> What the engine calls for each group of solid elements, on several threads at once.
!>
!> The arrays of the first two calls stay valid until the last, so each thread keeps their addresses and
!> the stress is written straight into the engine's arrays. Trailing arguments that no law needs are not
!> declared, which the C calling convention allows.
module engine_entry
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_ptr
    use c_files, only: refuse
    use lane_math, only: dp
    use law_interface, only: group_size, law_t, material_t
    use law_table, only: find_law
    use range_log, only: log_excursion, next_limits
    use vector_kernel, only: vector_stress
    implicit none (type, external)
    private
    public :: get_law_user_var, get_law_user_var_2, sigeps99, set_law_user_var, set_law_user_var_2

    type :: addresses_t
        type(c_ptr) :: strain(6), stress(6), gradient(9), density
    end type addresses_t

    type :: column_t
        real(dp), pointer, contiguous :: of(:) => null()
    end type column_t

    type(addresses_t) :: group
    !$omp threadprivate(group)

contains

    subroutine get_law_user_var(ncycle, imat, iptr, ipts, iptt, r11, r12, r13, r21, r22, r23, r31, r32, r33, &
                                so1, so2, so3, so4, so5, so6, ep1, ep2, ep3, ep4, ep5, ep6, &
                                es1, es2, es3, es4, es5, es6, de1, de2, de3, de4, de5, de6, &
                                rho0, s1, s2, s3, s4, s5, s6) bind(c, name="eng_get_law_user_var_")
        type(c_ptr), value, intent(in) :: ncycle, imat, iptr, ipts, iptt
        type(c_ptr), value, intent(in) :: r11, r12, r13, r21, r22, r23, r31, r32, r33
        type(c_ptr), value, intent(in) :: so1, so2, so3, so4, so5, so6, ep1, ep2, ep3, ep4, ep5, ep6
        type(c_ptr), value, intent(in) :: es1, es2, es3, es4, es5, es6, de1, de2, de3, de4, de5, de6
        type(c_ptr), value, intent(in) :: rho0, s1, s2, s3, s4, s5, s6

        group%strain = [es1, es2, es3, es4, es5, es6]
        group%stress = [s1, s2, s3, s4, s5, s6]
        group%density = rho0
    end subroutine get_law_user_var

    subroutine get_law_user_var_2(fxx, n1, fyy, n2, fzz, n3, fxy, n4, fyz, n5, fzx, n6, fyx, n7, fzy, n8, fxz) &
        bind(c, name="eng_get_law_user_var_2_")
        type(c_ptr), value, intent(in) :: fxx, fyy, fzz, fxy, fyz, fzx, fyx, fzy, fxz
        type(c_ptr), value, intent(in) :: n1, n2, n3, n4, n5, n6, n7, n8

        ! The laws take F in the order 11, 22, 33, 12, 23, 13, 21, 32, 31.
        group%gradient = [fxx, fyy, fzz, fxy, fyz, fxz, fyx, fzy, fzx]
    end subroutine get_law_user_var_2

    subroutine sigeps99(n, n_uparam, n_uvar, user_number, n_func, ifunc, npf, tf, time, dt, uparam, &
                        rho, volume, eint, element_ids, sound_speed, viscosity) bind(c, name="eng_sigeps99_")
        integer(c_int), intent(in) :: n, user_number
        type(c_ptr), value, intent(in) :: n_uparam, n_uvar, n_func, ifunc, npf, tf, dt
        type(c_ptr), value, intent(in) :: rho, volume, eint, element_ids
        real(dp), intent(in) :: time, uparam(2)
        real(dp), intent(out) :: sound_speed(n), viscosity(n)
        type(law_t) :: law
        type(material_t) :: material
        type(column_t) :: e(6), s(6)
        real(dp), pointer :: density
        real(dp) :: limits(2), peaks(2)

        law = find_law(user_number)
        if (law%user_number == 0) call refuse("the engine was given another library than the starter.")
        ! A group has one material, and so one initial density.
        call c_f_pointer(group%density, density)
        material = material_t(bulk_modulus=uparam(1), one_mpa=uparam(2), density=density)
        limits = next_limits(law)
        call point_to(group%stress, s)
        if (associated(law%vector)) then
            call point_to(group%strain, e)
            call vector_stress(law, material, n, e(1)%of, e(2)%of, e(3)%of, e(4)%of, e(5)%of, e(6)%of, &
                               s(1)%of, s(2)%of, s(3)%of, s(4)%of, s(5)%of, s(6)%of, sound_speed, limits, peaks)
        else
            call scalar_stress(law, material, n, s, sound_speed, peaks)
        end if
        viscosity = 0
        if (time > 0 .and. any(peaks > limits)) call log_excursion(law, time, peaks)
    end subroutine sigeps99

    !> The paper's way: one element a call, from F, with the sound speed of the undeformed material.
    subroutine scalar_stress(law, material, n, s, sound_speed, peaks)
        type(law_t), intent(in) :: law
        type(material_t), intent(in) :: material
        integer, intent(in) :: n
        type(column_t), intent(in) :: s(6)
        real(dp), intent(out) :: sound_speed(n), peaks(2)
        type(column_t) :: gradient(9)
        real(dp) :: F(9), sig(6), I1_bar, I2_bar
        integer :: i, k

        call point_to(group%gradient, gradient)
        peaks = 0
        do i = 1, n
            do k = 1, 9
                F(k) = gradient(k)%of(i)
            end do
            if (i == 1 .and. all(F == 0)) call refuse("a scalar kernel needs Ismstr 10 on the solid property.")
            call law%scalar(F, material%bulk_modulus / material%one_mpa, sig, I1_bar, I2_bar)
            do k = 1, 6
                s(k)%of(i) = material%one_mpa * sig(k)
            end do
            peaks(1) = max(peaks(1), I1_bar)
            peaks(2) = max(peaks(2), I2_bar)
        end do
        sound_speed = sqrt((material%bulk_modulus + 4 * law%shear_modulus_mpa * material%one_mpa / 3) &
                           / material%density)
    end subroutine scalar_stress

    subroutine point_to(addresses, columns)
        type(c_ptr), intent(in) :: addresses(:)
        type(column_t), intent(out) :: columns(:)
        integer :: k

        do k = 1, size(addresses)
            call c_f_pointer(addresses(k), columns(k)%of, [group_size])
        end do
    end subroutine point_to

    !> The stress is in place already.
    subroutine set_law_user_var() bind(c, name="eng_set_law_user_var_")
    end subroutine set_law_user_var

    subroutine set_law_user_var_2() bind(c, name="eng_set_law_user_var_2_")
    end subroutine set_law_user_var_2

end module engine_entry
