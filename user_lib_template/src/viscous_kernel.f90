!> Stress and sound speed of Maxwell branches, from F, vectorised across the elements.
module viscous_kernel
    use lane_math, only: dp, exp_of_negative, inverse_sixth_root, lanes, rough_sqrt
    use law_interface, only: column_t, law_t, material_t, viscous_t
    use vector_kernel, only: fill
    implicit none (type, external)
    private
    public :: add_viscous_stress, load_branch, relax, add_branch

    !> Where the components of a symmetric tensor and of F are, and the row and column of the former.
    integer, parameter :: symmetric(3, 3) = reshape([1, 4, 6, 4, 2, 5, 6, 5, 3], [3, 3])
    integer, parameter :: full(3, 3) = reshape([1, 7, 9, 4, 2, 8, 6, 5, 3], [3, 3])
    integer, parameter :: row(6) = [1, 2, 3, 1, 2, 1], column(6) = [1, 2, 3, 2, 3, 3]
    real(dp), parameter :: one(9) = [1, 1, 1, 0, 0, 0, 0, 0, 0]

contains

    !> Advance the branches by one step, and add to the stress and the sound speed of the elastic law.
    pure subroutine add_viscous_stress(law, material, n, gradient, dt_ms, state, stress, sound_speed, lost)
        type(law_t), intent(in) :: law
        type(material_t), intent(in) :: material
        integer, intent(in) :: n
        type(column_t), intent(in) :: gradient(9)
        real(dp), intent(in) :: dt_ms
        real(dp), intent(inout) :: state(:, :), sound_speed(n), lost(n)
        type(column_t), intent(inout) :: stress(6)
        type(viscous_t) :: x
        real(dp) :: F(lanes, 9), FS(lanes, 3, 3), tau(lanes, 6)
        real(dp), dimension(lanes) :: square, root, factor, mean
        integer :: first, last, m, i, k

        do first = 1, n, lanes
            last = min(first + lanes - 1, n)
            m = last - first + 1
            do k = 1, 9
                call fill(m, gradient(k)%of(first:), 1.0_dp, 0.0_dp, F(:, k))
                F(m + 1:, k) = one(k)
            end do
            square = F(:, 1) * (F(:, 2) * F(:, 3) - F(:, 5) * F(:, 8)) &
                - F(:, 4) * (F(:, 7) * F(:, 3) - F(:, 5) * F(:, 9)) &
                + F(:, 6) * (F(:, 7) * F(:, 8) - F(:, 2) * F(:, 9))
            square = max(square * square, 1.0e-30_dp)
            call inverse_sixth_root(square, root)
            do k = 1, 6
                x%C_bar(:, k) = root * root * (F(:, full(1, row(k))) * F(:, full(1, column(k))) &
                    + F(:, full(2, row(k))) * F(:, full(2, column(k))) &
                    + F(:, full(3, row(k))) * F(:, full(3, column(k))))
            end do
            x%S = 0
            x%modulus = 0
            x%lost = 0

            call law%viscous(x, dt_ms, m, state(first:last, :))

            do k = 1, 3
                do i = 1, 3
                    FS(:, i, k) = F(:, full(i, 1)) * x%S(:, symmetric(1, k)) &
                        + F(:, full(i, 2)) * x%S(:, symmetric(2, k)) + F(:, full(i, 3)) * x%S(:, symmetric(3, k))
                end do
            end do
            do k = 1, 6
                tau(:, k) = FS(:, row(k), 1) * F(:, full(column(k), 1)) + FS(:, row(k), 2) * F(:, full(column(k), 2)) &
                    + FS(:, row(k), 3) * F(:, full(column(k), 3))
            end do
            factor = material%one_mpa * (root * root)**2 * root
            mean = (tau(:, 1) + tau(:, 2) + tau(:, 3)) * (1.0_dp / 3)
            do k = 1, 6
                stress(k)%of(first:last) = stress(k)%of(first:last) + factor(:m) * (tau(:m, k) - one(k) * mean(:m))
            end do
            sound_speed(first:last) = rough_sqrt(sound_speed(first:last)**2 &
                                                 + x%modulus(:m) * (material%one_mpa / material%density))
            lost(first:last) = x%lost(:m)
        end do
    end subroutine add_viscous_stress

    !> E = Ci - 1 of one branch, and its strain tr(C_bar Ci**-1) - 3 before it relaxes.
    pure subroutine load_branch(x, m, state, E, strain)
        type(viscous_t), intent(in) :: x
        integer, intent(in) :: m
        real(dp), intent(in) :: state(:, :)
        real(dp), intent(out) :: E(lanes, 6), strain(lanes)
        real(dp) :: inverse(lanes, 6)
        integer :: k

        if (m < lanes) E = 0
        do k = 1, 6
            E(:m, k) = state(:m, k)
        end do
        call cofactor(E, inverse)
        strain = contracted(x%C_bar, inverse) - 3
    end subroutine load_branch

    !> Let `steps` relaxation times pass: Ci = unimodular(Ci + (exp(steps) - 1) C_bar). Gives Ci**-1 and the strain.
    pure subroutine relax(x, steps, m, E, state, inverse, strain)
        type(viscous_t), intent(in) :: x
        real(dp), intent(in) :: steps(lanes)
        integer, intent(in) :: m
        real(dp), intent(inout) :: E(lanes, 6), state(:, :)
        real(dp), intent(out) :: inverse(lanes, 6), strain(lanes)
        real(dp), dimension(lanes) :: share, det, scale
        integer :: k

        call exp_of_negative(steps, share)
        share = merge(steps * (1 - steps / 2), 1 - share, steps < 1.0e-5_dp)
        do k = 1, 6
            E(:, k) = E(:, k) + share * (x%C_bar(:, k) - one(k) - E(:, k))
        end do
        call cofactor(E, inverse)
        det = (1 + E(:, 1)) * inverse(:, 1) + E(:, 4) * inverse(:, 4) + E(:, 6) * inverse(:, 6)
        call inverse_sixth_root(det, scale)
        scale = scale * scale
        do k = 1, 6
            state(:m, k) = scale(:m) * E(:m, k) + one(k) * (scale(:m) - 1)
            inverse(:, k) = inverse(:, k) * (scale * scale)
        end do
        strain = contracted(x%C_bar, inverse) - 3
    end subroutine relax

    !> Add a branch whose energy has this slope and bend in its strain.
    pure subroutine add_branch(x, inverse, strain, slope, bend)
        type(viscous_t), intent(inout) :: x
        real(dp), intent(in) :: inverse(lanes, 6), strain(lanes), slope(lanes), bend(lanes)
        real(dp) :: square(lanes)
        integer :: k

        do k = 1, 6
            x%S(:, k) = x%S(:, k) + 2 * slope * inverse(:, k)
        end do
        square = (4.0_dp / 9) * strain * (strain + 6)
        x%modulus = x%modulus + slope * (8.0_dp / 9 * (strain + 3) + 2 * rough_sqrt(square)) + 4 * bend * square
    end subroutine add_branch

    !> cof(1 + E), which is the inverse where the determinant is 1.
    pure subroutine cofactor(E, c)
        real(dp), intent(in) :: E(lanes, 6)
        real(dp), intent(out) :: c(lanes, 6)

        c(:, 1) = (1 + E(:, 2)) * (1 + E(:, 3)) - E(:, 5) * E(:, 5)
        c(:, 2) = (1 + E(:, 3)) * (1 + E(:, 1)) - E(:, 6) * E(:, 6)
        c(:, 3) = (1 + E(:, 1)) * (1 + E(:, 2)) - E(:, 4) * E(:, 4)
        c(:, 4) = E(:, 5) * E(:, 6) - E(:, 4) * (1 + E(:, 3))
        c(:, 5) = E(:, 6) * E(:, 4) - E(:, 5) * (1 + E(:, 1))
        c(:, 6) = E(:, 4) * E(:, 5) - E(:, 6) * (1 + E(:, 2))
    end subroutine cofactor

    pure function contracted(A, B)
        real(dp), intent(in) :: A(lanes, 6), B(lanes, 6)
        real(dp) :: contracted(lanes)

        contracted = A(:, 1) * B(:, 1) + A(:, 2) * B(:, 2) + A(:, 3) * B(:, 3) &
            + 2 * (A(:, 4) * B(:, 4) + A(:, 5) * B(:, 5) + A(:, 6) * B(:, 6))
    end function contracted

end module viscous_kernel
