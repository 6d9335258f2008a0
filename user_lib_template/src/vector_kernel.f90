!> Stress and sound speed of a group of elements, from b - 1, vectorised across the elements.
module vector_kernel
    use lane_math, only: dp, inverse_sixth_root, lanes, logarithm, sp
    use law_interface, only: law_t, material_t
    implicit none (type, external)
    private
    public :: vector_stress

contains

    !> exx to ezx hold b - 1 with the shear terms doubled, as the engine passes it under Ismstr 10 and 12.
    !> `peaks` is the largest I1_bar and I2_bar if an element is over `limits`, and else 0.
    pure subroutine vector_stress(law, material, n, exx, eyy, ezz, exy, eyz, ezx, &
                                  sxx, syy, szz, sxy, syz, szx, sound_speed, limits, peaks)
        type(law_t), intent(in) :: law
        type(material_t), intent(in) :: material
        integer, intent(in) :: n
        real(dp), intent(in), dimension(n) :: exx, eyy, ezz, exy, eyz, ezx
        real(dp), intent(out), dimension(n) :: sxx, syy, szz, sxy, syz, szx, sound_speed
        real(dp), intent(in) :: limits(2)
        real(dp), intent(out) :: peaks(2)

        real(dp), dimension(lanes) :: bxx, byy, bzz, bxy, byz, bzx, cxx, cyy, czz, cxy, cyz, czx
        real(dp), dimension(lanes) :: det_b, root, inverse_J, J, J_23, I1, I2, I1_bar, I2_bar, s1, s2
        real(dp), dimension(lanes) :: d1, d2, curvature, mean, modulus, of_b, of_c
        integer :: first, last, m

        peaks = 0
        do first = 1, n, lanes
            last = min(first + lanes - 1, n)
            m = last - first + 1
            ! Lanes past the end of the group are at rest.
            call fill(m, exx(first:), 1.0_dp, 1.0_dp, bxx)
            call fill(m, eyy(first:), 1.0_dp, 1.0_dp, byy)
            call fill(m, ezz(first:), 1.0_dp, 1.0_dp, bzz)
            call fill(m, exy(first:), 0.5_dp, 0.0_dp, bxy)
            call fill(m, eyz(first:), 0.5_dp, 0.0_dp, byz)
            call fill(m, ezx(first:), 0.5_dp, 0.0_dp, bzx)

            ! c = cof b
            cxx = byy * bzz - byz * byz
            cyy = bzz * bxx - bzx * bzx
            czz = bxx * byy - bxy * bxy
            cxy = byz * bzx - bxy * bzz
            cyz = bzx * bxy - byz * bxx
            czx = bxy * byz - bzx * byy
            det_b = max(bxx * cxx + bxy * cxy + bzx * czx, 1.0e-30_dp)

            call inverse_sixth_root(det_b, root)
            J_23 = root * root
            inverse_J = J_23 * root
            J = det_b * inverse_J
            I1 = bxx + byy + bzz
            I2 = cxx + cyy + czz
            I1_bar = I1 * J_23
            I2_bar = I2 * J_23 * J_23
            ! Bounds on the deviators of b_bar and its cofactor. Only the time step depends on them.
            s1 = real(sqrt(max(real(I1_bar * I1_bar - 3 * I2_bar, sp) * (4.0_sp / 9), 0.0_sp)), dp)
            s2 = real(sqrt(max(real(I2_bar * I2_bar - 3 * I1_bar, sp) * (4.0_sp / 9), 0.0_sp)), dp)

            call law%vector(I1_bar, I2_bar, s1, s2, d1, d2, curvature)

            if (law%logarithmic_volume) then
                call logarithm(J, mean)
                modulus = material%bulk_modulus * max(1 - mean, 0.0_dp)
                mean = material%bulk_modulus * mean * inverse_J
            else
                modulus = material%bulk_modulus * det_b
                mean = material%bulk_modulus * (J - 1)
            end if

            ! sigma = (2/J) (d1 dev b_bar - d2 dev cof b_bar) + psi_vol' 1
            of_b = 2 * material%one_mpa * inverse_J * J_23
            of_c = of_b * J_23 * d2
            of_b = of_b * d1
            mean = mean - (of_b * I1 - of_c * I2) * (1.0_dp / 3)
            ! An upper bound on rho0 c**2 for the fastest wave. docs/sound-speed.md derives it.
            modulus = modulus + material%one_mpa * (abs(d1) * (8.0_dp / 9 * I1_bar + 2 * s1) &
                + abs(d2) * (8.0_dp / 9 * I2_bar + 10.0_dp / 3 * s2) + 4 * curvature)

            sxx(first:last) = of_b(:m) * bxx(:m) - of_c(:m) * cxx(:m) + mean(:m)
            syy(first:last) = of_b(:m) * byy(:m) - of_c(:m) * cyy(:m) + mean(:m)
            szz(first:last) = of_b(:m) * bzz(:m) - of_c(:m) * czz(:m) + mean(:m)
            sxy(first:last) = of_b(:m) * bxy(:m) - of_c(:m) * cxy(:m)
            syz(first:last) = of_b(:m) * byz(:m) - of_c(:m) * cyz(:m)
            szx(first:last) = of_b(:m) * bzx(:m) - of_c(:m) * czx(:m)
            sound_speed(first:last) = real(sqrt(real(modulus(:m) * (1 / material%density), sp)), dp)

            if (count(max(I1_bar - limits(1), I2_bar - limits(2)) > 0) > 0) then
                peaks(1) = max(peaks(1), maxval(I1_bar))
                peaks(2) = max(peaks(2), maxval(I2_bar))
            end if
        end do
    end subroutine vector_stress

    pure subroutine fill(m, strain, factor, at_rest, b)
        integer, intent(in) :: m
        real(dp), intent(in) :: strain(m), factor, at_rest
        real(dp), intent(out) :: b(lanes)

        if (m == lanes) then
            b = at_rest + factor * strain(:lanes)
        else
            b = at_rest
            b(:m) = at_rest + factor * strain
        end if
    end subroutine fill

end module vector_kernel
