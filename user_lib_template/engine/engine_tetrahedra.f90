!> The arithmetic of one group of linear tetrahedra. Arrays have fixed shapes, so that the loops vectorise.
!> Tensors run xx, yy, zz, xy, yz, zx, and F goes on to yx, zy, xz.
module engine_tetrahedra
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use engine_problem, only: group_size, stride
    implicit none(type, external)
    private
    public :: add_forces, bulk_viscosity, gradients, measure, stable_rate, strains, von_mises

    !> The quadratic and the linear bulk viscosity: the defaults of Radioss's solid property.
    real(dp), parameter :: qa = 1.1_dp, qb = 0.05_dp
    !> A point with a fourth, idle coordinate is loaded, added and stored in one instruction.
    integer, parameter :: padded = 4

contains

    !> The edges from corner 4 to the others, the volume V, and `face`: V times the shape-function
    !> gradients. Edges and faces are by element, direction and corner. `corners` point into `nodes`.
    pure subroutine measure(x, nodes, corners, edge, face, volume)
        real(dp), intent(in), contiguous :: x(:, :)
        integer, intent(in), contiguous :: nodes(:)
        integer, intent(in) :: corners(group_size, 4)
        real(dp), intent(out) :: edge(stride, 3, 3), face(stride, 3, 3), volume(stride)
        integer, parameter :: n = group_size
        real(dp) :: point(padded, 4*n), vector(padded, n, 3)
        integer :: i, a

        ! Plain loads are faster than the CPU's gather instructions.
        !GCC$ novector
        do i = 1, size(nodes)
            point(:, i) = [x(1, nodes(i)), x(2, nodes(i)), x(3, nodes(i)), 0.0_dp]
        end do
        !GCC$ novector
        do i = 1, n
            do a = 1, 3
                vector(:, i, a) = point(:, corners(i, a)) - point(:, corners(i, 4))
            end do
        end do
        do a = 1, 3
            do i = 1, n
                edge(i, :, a) = vector(1:3, i, a)
            end do
        end do
        call sixth_of_cross(edge(:, :, 3), edge(:, :, 2), face(:, :, 1))
        call sixth_of_cross(edge(:, :, 1), edge(:, :, 3), face(:, :, 2))
        call sixth_of_cross(edge(:, :, 2), edge(:, :, 1), face(:, :, 3))
        volume(:n) = edge(:n, 1, 1)*face(:n, 1, 1) + edge(:n, 2, 1)*face(:n, 2, 1) + edge(:n, 3, 1)*face(:n, 3, 1)
    end subroutine measure

    pure subroutine sixth_of_cross(a, b, c)
        real(dp), intent(in) :: a(stride, 3), b(stride, 3)
        real(dp), intent(out) :: c(stride, 3)
        integer :: i

        do i = 1, group_size
            c(i, 1) = (a(i, 2)*b(i, 3) - a(i, 3)*b(i, 2))*(1.0_dp/6)
            c(i, 2) = (a(i, 3)*b(i, 1) - a(i, 1)*b(i, 3))*(1.0_dp/6)
            c(i, 3) = (a(i, 1)*b(i, 2) - a(i, 2)*b(i, 1))*(1.0_dp/6)
        end do
    end subroutine sixth_of_cross

    pure subroutine gradients(edge, rest_face, rest_volume, F)
        real(dp), intent(in) :: edge(stride, 3, 3), rest_face(stride, 3, 3), rest_volume(stride)
        real(dp), intent(out) :: F(stride, 9)
        integer, parameter :: row(9) = [1, 2, 3, 1, 2, 3, 2, 3, 1], column(9) = [1, 2, 3, 2, 3, 1, 1, 2, 3]
        integer, parameter :: n = group_size
        real(dp) :: per_volume(n)
        integer :: k

        per_volume = 1/rest_volume(:n)
        do k = 1, 9
            F(:n, k) = (edge(:n, row(k), 1)*rest_face(:n, column(k), 1) &
                        + edge(:n, row(k), 2)*rest_face(:n, column(k), 2) &
                        + edge(:n, row(k), 3)*rest_face(:n, column(k), 3))*per_volume
        end do
    end subroutine gradients

    !> b - 1 with its shear terms doubled.
    pure subroutine strains(F, es)
        real(dp), intent(in) :: F(stride, 9)
        real(dp), intent(out) :: es(stride, 6)
        integer :: i

        do i = 1, group_size
            es(i, 1) = F(i, 1)**2 + F(i, 4)**2 + F(i, 9)**2 - 1
            es(i, 2) = F(i, 7)**2 + F(i, 2)**2 + F(i, 5)**2 - 1
            es(i, 3) = F(i, 6)**2 + F(i, 8)**2 + F(i, 3)**2 - 1
            es(i, 4) = 2*(F(i, 1)*F(i, 7) + F(i, 4)*F(i, 2) + F(i, 9)*F(i, 5))
            es(i, 5) = 2*(F(i, 7)*F(i, 6) + F(i, 2)*F(i, 8) + F(i, 5)*F(i, 3))
            es(i, 6) = 2*(F(i, 6)*F(i, 1) + F(i, 8)*F(i, 4) + F(i, 3)*F(i, 9))
        end do
    end subroutine strains

    !> The viscous pressure q of elements that shrink, and the speed `damping` that it adds to the waves.
    pure subroutine bulk_viscosity(n, J, last_J, per_time, rest_length, rest_density, density, c, q, damping)
        integer, intent(in) :: n
        real(dp), intent(in) :: J(n), last_J(n), per_time, rest_length(n), rest_density, density(n), c(n)
        real(dp), intent(out) :: q(n), damping(n)
        real(dp) :: compression, length
        integer :: i

        do i = 1, n
            compression = max(last_J(i) - J(i), 0.0_dp)*density(i)*(per_time/rest_density)
            ! A Padé form of the cube root of J, which is ample for an artificial viscosity.
            length = rest_length(i)*(1 + 2*J(i))/(2 + J(i))
            damping(i) = qb*c(i) + qa**2*length*compression
            q(i) = density(i)*length*damping(i)*compression
        end do
    end subroutine bulk_viscosity

    !> One over the stable time step: the largest ratio of damped wave speed to shortest altitude, and its place.
    pure subroutine stable_rate(n, face, volume, c, damping, rate, place)
        integer, intent(in) :: n
        real(dp), intent(in) :: face(stride, 3, 3), volume(n), c(n), damping(n)
        real(dp), intent(out) :: rate
        integer, intent(out) :: place
        real(dp) :: largest_face, squared(stride)
        integer :: i

        do i = 1, n
            largest_face = max(face(i, 1, 1)**2 + face(i, 2, 1)**2 + face(i, 3, 1)**2, &
                               face(i, 1, 2)**2 + face(i, 2, 2)**2 + face(i, 3, 2)**2, &
                               face(i, 1, 3)**2 + face(i, 2, 3)**2 + face(i, 3, 3)**2, &
                               (face(i, 1, 1) + face(i, 1, 2) + face(i, 1, 3))**2 &
                               + (face(i, 2, 1) + face(i, 2, 2) + face(i, 2, 3))**2 &
                               + (face(i, 3, 1) + face(i, 3, 2) + face(i, 3, 3))**2)
            squared(i) = largest_face*((damping(i) + sqrt(damping(i)**2 + c(i)**2))/volume(i))**2
        end do
        place = maxloc(squared(:n), dim=1)
        rate = sqrt(squared(place))
    end subroutine stable_rate

    !> The force on each node of the group. A corner gets -(sig - q 1) V grad N.
    pure subroutine add_forces(n, sig, q, face, corners, force)
        integer, intent(in) :: n, corners(group_size, 4)
        real(dp), intent(in) :: sig(stride, 6), q(stride), face(stride, 3, 3)
        real(dp), intent(out), contiguous :: force(:, :)
        real(dp) :: f(stride, 3, 3), own(padded, group_size, 3), total(padded, 4*group_size)
        integer :: i, a, k

        do a = 1, 3
            do i = 1, n
                f(i, 1, a) = (q(i) - sig(i, 1))*face(i, 1, a) - sig(i, 4)*face(i, 2, a) - sig(i, 6)*face(i, 3, a)
                f(i, 2, a) = (q(i) - sig(i, 2))*face(i, 2, a) - sig(i, 5)*face(i, 3, a) - sig(i, 4)*face(i, 1, a)
                f(i, 3, a) = (q(i) - sig(i, 3))*face(i, 3, a) - sig(i, 6)*face(i, 1, a) - sig(i, 5)*face(i, 2, a)
            end do
            do i = 1, n
                own(:, i, a) = [f(i, 1, a), f(i, 2, a), f(i, 3, a), 0.0_dp]
            end do
        end do
        total(:, :size(force, 2)) = 0
        do i = 1, n
            !$omp simd simdlen(padded)
            do k = 1, padded
                total(k, corners(i, 1)) = total(k, corners(i, 1)) + own(k, i, 1)
                total(k, corners(i, 2)) = total(k, corners(i, 2)) + own(k, i, 2)
                total(k, corners(i, 3)) = total(k, corners(i, 3)) + own(k, i, 3)
                total(k, corners(i, 4)) = total(k, corners(i, 4)) - (own(k, i, 1) + own(k, i, 2) + own(k, i, 3))
            end do
        end do
        force(1:3, :) = total(1:3, :size(force, 2))
    end subroutine add_forces

    pure function von_mises(sig)
        real(dp), intent(in) :: sig(:, :)
        real(dp) :: von_mises(size(sig, 1))

        von_mises = sqrt(((sig(:, 1) - sig(:, 2))**2 + (sig(:, 2) - sig(:, 3))**2 + (sig(:, 3) - sig(:, 1))**2)/2 &
                         + 3*(sig(:, 4)**2 + sig(:, 5)**2 + sig(:, 6)**2))
    end function von_mises

end module engine_tetrahedra
