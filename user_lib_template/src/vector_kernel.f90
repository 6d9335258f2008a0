!> Stress and sound speed of a group of elements, from b - 1, vectorised across the elements.
module vector_kernel
    use lane_math, only: dp, inverse_sixth_root, lanes, rough_sqrt
    use law_interface, only: elastic_t, law_t, material_t
    implicit none (type, external)
    private
    public :: vector_stress, fill

contains

    !> exx to ezx hold b - 1 with the shear terms doubled, as the engine passes it under Ismstr 10 and 12.
    !> A law that softens needs `W_max`, and gives the energy density that it `lost`, both in MPa.
    pure subroutine vector_stress(law, material, n, exx, eyy, ezz, exy, eyz, ezx, &
                                  sxx, syy, szz, sxy, syz, szx, sound_speed, I1_bar, I2_bar, W_max, lost)
        type(law_t), intent(in) :: law
        type(material_t), intent(in) :: material
        integer, intent(in) :: n
        real(dp), intent(in), dimension(n) :: exx, eyy, ezz, exy, eyz, ezx
        real(dp), intent(out), dimension(n) :: sxx, syy, szz, sxy, syz, szx, sound_speed, I1_bar, I2_bar
        real(dp), intent(inout), optional :: W_max(n), lost(n)

        real(dp), dimension(lanes) :: bxx, byy, bzz, bxy, byz, bzx, cxx, cyy, czz, cxy, cyz, czx
        real(dp), dimension(lanes) :: det_b, root, J_23, I1, I2, mean, of_b, of_c
        type(elastic_t) :: x
        integer :: first, last, m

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
            x%inverse_J = J_23 * root
            x%J = det_b * x%inverse_J
            I1 = bxx + byy + bzz
            I2 = cxx + cyy + czz
            x%I1_bar = I1 * J_23
            x%I2_bar = I2 * J_23 * J_23

            if (law%softens) call fill(m, W_max(first:), 1.0_dp, 0.0_dp, x%W_max)
            call law%vector(x, material%bulk_modulus / material%one_mpa)
            if (law%softens) then
                W_max(first:last) = x%W_max(:m)
                lost(first:last) = x%lost(:m)
            end if

            ! sigma = (2/J) (d1 dev b_bar - d2 dev cof b_bar) + psi_vol' 1
            of_b = 2 * material%one_mpa * x%inverse_J * J_23
            of_c = of_b * J_23 * x%d2
            of_b = of_b * x%d1
            mean = material%one_mpa * x%mean - (of_b * I1 - of_c * I2) * (1.0_dp / 3)

            sxx(first:last) = of_b(:m) * bxx(:m) - of_c(:m) * cxx(:m) + mean(:m)
            syy(first:last) = of_b(:m) * byy(:m) - of_c(:m) * cyy(:m) + mean(:m)
            szz(first:last) = of_b(:m) * bzz(:m) - of_c(:m) * czz(:m) + mean(:m)
            sxy(first:last) = of_b(:m) * bxy(:m) - of_c(:m) * cxy(:m)
            syz(first:last) = of_b(:m) * byz(:m) - of_c(:m) * cyz(:m)
            szx(first:last) = of_b(:m) * bzx(:m) - of_c(:m) * czx(:m)
            sound_speed(first:last) = rough_sqrt(x%modulus(:m) * (material%one_mpa / material%density))
            I1_bar(first:last) = x%I1_bar(:m)
            I2_bar(first:last) = x%I2_bar(:m)
        end do
    end subroutine vector_stress

    !> The first m lanes from a column, and the others at rest.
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
