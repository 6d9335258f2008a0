!> Stress and sound speed of Maxwell branches, from F, vectorised across the elements.
module viscous_kernel
    use lane_math, only: dp, inverse_sixth_root, lanes, rough_sqrt
    use law_interface, only: column_t, law_t, material_t, viscous_t
    use vector_kernel, only: fill
    implicit none (type, external)
    private
    public :: add_viscous_stress, load_branch, relaxed_share, relax, add_branch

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
        real(dp) :: F(lanes, 9), sigma(lanes, 6), FS(3, 3), tau(6), factor, mean
        real(dp), dimension(lanes) :: square, root
        integer :: first, last, m, lane, i, k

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
            do lane = 1, lanes
                do k = 1, 6
                    x%C_bar(lane, k) = root(lane)**2 * (F(lane, full(1, row(k))) * F(lane, full(1, column(k))) &
                        + F(lane, full(2, row(k))) * F(lane, full(2, column(k))) &
                        + F(lane, full(3, row(k))) * F(lane, full(3, column(k))))
                end do
            end do
            x%S = 0
            x%modulus = 0
            x%lost = 0

            call law%viscous(x, dt_ms, m, state(first:last, :))

            do lane = 1, lanes
                do k = 1, 3
                    do i = 1, 3
                        FS(i, k) = F(lane, full(i, 1)) * x%S(lane, symmetric(1, k)) &
                            + F(lane, full(i, 2)) * x%S(lane, symmetric(2, k)) &
                            + F(lane, full(i, 3)) * x%S(lane, symmetric(3, k))
                    end do
                end do
                do k = 1, 6
                    tau(k) = FS(row(k), 1) * F(lane, full(column(k), 1)) + FS(row(k), 2) * F(lane, full(column(k), 2)) &
                        + FS(row(k), 3) * F(lane, full(column(k), 3))
                end do
                factor = material%one_mpa * root(lane)**5
                mean = (tau(1) + tau(2) + tau(3)) * (1.0_dp / 3)
                sigma(lane, :) = factor * (tau - one(:6) * mean)
            end do
            do k = 1, 6
                call add(m, sigma(:, k), stress(k)%of(first:))
            end do
            sound_speed(first:last) = rough_sqrt(sound_speed(first:last)**2 &
                                                 + x%modulus(:m) * (material%one_mpa / material%density))
            lost(first:last) = x%lost(:m)
        end do
    end subroutine add_viscous_stress

    !> Here the compiler knows that the total has no gaps, which it does not of a pointer.
    pure subroutine add(m, term, total)
        integer, intent(in) :: m
        real(dp), intent(in) :: term(m)
        real(dp), intent(inout) :: total(m)

        total = total + term
    end subroutine add

    !> E = Ci - 1 of one branch, and its strain tr(C_bar Ci**-1) - 3 before it relaxes.
    pure subroutine load_branch(x, m, state, E, strain)
        type(viscous_t), intent(in) :: x
        integer, intent(in) :: m
        real(dp), intent(in) :: state(:, :)
        real(dp), intent(out) :: E(lanes, 6), strain(lanes)
        real(dp) :: inverse(lanes, 6)
        integer :: lane, k

        if (m < lanes) E = 0
        do k = 1, 6
            E(:m, k) = state(:m, k)
        end do
        do lane = 1, lanes
            call cofactor(lane, E, inverse)
            strain(lane) = contracted(lane, x%C_bar, inverse) - 3
        end do
    end subroutine load_branch

    !> The share of its way to C_bar that Ci goes in so many relaxation times, given left = exp(-steps).
    elemental real(dp) function relaxed_share(steps, left)
        real(dp), intent(in) :: steps, left

        relaxed_share = merge(steps * (1 - steps / 2), 1 - left, steps < 1.0e-5_dp)
    end function relaxed_share

    !> Ci = unimodular(Ci + share (C_bar - Ci)). Gives Ci**-1 and the strain.
    pure subroutine relax(x, share, m, E, state, inverse, strain)
        type(viscous_t), intent(in) :: x
        real(dp), intent(in) :: share(lanes)
        integer, intent(in) :: m
        real(dp), intent(inout) :: E(lanes, 6), state(:, :)
        real(dp), intent(out) :: inverse(lanes, 6), strain(lanes)
        real(dp), dimension(lanes) :: det, root
        real(dp) :: scale
        integer :: lane, k

        do lane = 1, lanes
            E(lane, :) = E(lane, :) + share(lane) * (x%C_bar(lane, :) - one(:6) - E(lane, :))
            call cofactor(lane, E, inverse)
            det(lane) = (1 + E(lane, 1)) * inverse(lane, 1) + E(lane, 4) * inverse(lane, 4) &
                + E(lane, 6) * inverse(lane, 6)
        end do
        call inverse_sixth_root(det, root)
        do lane = 1, lanes
            scale = root(lane)**2
            E(lane, :) = scale * E(lane, :) + one(:6) * (scale - 1)
            inverse(lane, :) = inverse(lane, :) * scale**2
            strain(lane) = contracted(lane, x%C_bar, inverse) - 3
        end do
        do k = 1, 6
            state(:m, k) = E(:m, k)
        end do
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

    !> cof(1 + E) in lane i, which is the inverse where the determinant is 1.
    pure subroutine cofactor(i, E, c)
        integer, intent(in) :: i
        real(dp), intent(in) :: E(lanes, 6)
        real(dp), intent(inout) :: c(lanes, 6)

        c(i, 1) = (1 + E(i, 2)) * (1 + E(i, 3)) - E(i, 5) * E(i, 5)
        c(i, 2) = (1 + E(i, 3)) * (1 + E(i, 1)) - E(i, 6) * E(i, 6)
        c(i, 3) = (1 + E(i, 1)) * (1 + E(i, 2)) - E(i, 4) * E(i, 4)
        c(i, 4) = E(i, 5) * E(i, 6) - E(i, 4) * (1 + E(i, 3))
        c(i, 5) = E(i, 6) * E(i, 4) - E(i, 5) * (1 + E(i, 1))
        c(i, 6) = E(i, 4) * E(i, 5) - E(i, 6) * (1 + E(i, 2))
    end subroutine cofactor

    pure real(dp) function contracted(i, A, B)
        integer, intent(in) :: i
        real(dp), intent(in) :: A(lanes, 6), B(lanes, 6)

        contracted = A(i, 1) * B(i, 1) + A(i, 2) * B(i, 2) + A(i, 3) * B(i, 3) &
            + 2 * (A(i, 4) * B(i, 4) + A(i, 5) * B(i, 5) + A(i, 6) * B(i, 6))
    end function contracted

end module viscous_kernel
