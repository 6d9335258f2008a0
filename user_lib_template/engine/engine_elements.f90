!> Nodal forces and the stable time step of linear tetrahedra.
module engine_elements
    use, intrinsic :: iso_fortran_env, only: dp => real64, sp => real32
    use engine_law, only: evaluate_law, stride
    use engine_problem, only: group_size, problem_t
    use engine_state, only: state_t
    implicit none(type, external)
    private
    public :: element_forces, elements_t, start_elements

    !> The quadratic and the linear bulk viscosity: the defaults of Radioss's solid property.
    real(dp), parameter :: qa = 1.1_dp, qb = 0.05_dp

    type :: elements_t
        !> The undeformed shape-function gradients of corners 1 to 3, by place, direction, corner and group.
        real(dp), allocatable :: gradient(:, :, :, :)
        !> The undeformed volume and its cube root.
        real(dp), allocatable :: volume(:, :), length(:, :)
        real(dp), allocatable :: slot_force(:, :)
        !> By element id, and filled only for a frame.
        real(sp), allocatable :: von_mises(:)
        real(dp) :: probe_stress(6) = 0, stable_step = 0
        integer :: inverted = 0, first_inverted = 0
    end type elements_t

contains

    subroutine start_elements(p, e)
        type(problem_t), intent(in) :: p
        type(elements_t), intent(out) :: e
        real(dp) :: edge(stride, 3, 3), face(stride, 3, 3), volume(stride)
        integer :: g, i

        allocate (e%gradient(group_size, 3, 3, p%groups), e%von_mises(p%elements))
        allocate (e%volume(group_size, p%groups), e%length(group_size, p%groups))
        allocate (e%slot_force(3, size(p%node_slots)))
        do g = 1, p%groups
            call measure(p%origin, p%corner_node(:, :, g), edge, face, volume)
            do i = 1, group_size
                e%gradient(i, :, :, g) = face(i, :, :)/volume(i)
            end do
            e%volume(:, g) = volume(:group_size)
        end do
        e%length = e%volume**(1.0_dp/3)
    end subroutine start_elements

    subroutine element_forces(p, s, e, for_frame)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(elements_t), intent(inout) :: e
        logical, intent(in) :: for_frame
        real(dp) :: rate
        integer :: g, inverted, first

        rate = tiny(rate)
        inverted = 0
        first = huge(first)
        !$omp parallel do if (p%groups > 8) schedule(dynamic, 4) &
        !$omp reduction(max: rate) reduction(+: inverted) reduction(min: first)
        do g = 1, p%groups
            call group_forces(p, s, e, g, for_frame, rate, inverted, first)
        end do
        e%stable_step = 1/rate
        e%inverted = inverted
        e%first_inverted = first
    end subroutine element_forces

    !> The edges from corner 4 to the others, the volume V, and `face`: V times the shape-function gradients.
    pure subroutine measure(x, corners, edge, face, volume)
        real(dp), intent(in) :: x(3, *)
        integer, intent(in) :: corners(group_size, 4)
        real(dp), intent(out) :: edge(stride, 3, 3), face(stride, 3, 3), volume(stride)
        integer, parameter :: next(4) = [2, 3, 1, 2]
        integer :: i, a, k

        do i = 1, group_size
            do a = 1, 3
                edge(i, :, a) = x(:, corners(i, a)) - x(:, corners(i, 4))
            end do
        end do
        do a = 1, 3
            do k = 1, 3
                associate (b => next(a), c => next(a + 1), l => next(k), m => next(k + 1), n => group_size)
                    face(:n, k, a) = (edge(:n, m, b)*edge(:n, l, c) - edge(:n, l, b)*edge(:n, m, c))*(1.0_dp/6)
                end associate
            end do
        end do
        do i = 1, group_size
            volume(i) = edge(i, 1, 1)*face(i, 1, 1) + edge(i, 2, 1)*face(i, 2, 1) + edge(i, 3, 1)*face(i, 3, 1)
        end do
    end subroutine measure

    !> F, and b - 1 with its shear terms doubled, in the column order of the user library.
    pure subroutine strains(edge, gradient, F, es)
        real(dp), intent(in) :: edge(stride, 3, 3), gradient(group_size, 3, 3)
        real(dp), intent(out) :: F(stride, 9), es(stride, 6)
        integer, parameter :: row(9) = [1, 2, 3, 1, 2, 3, 2, 3, 1], column(9) = [1, 2, 3, 2, 3, 1, 1, 2, 3]
        integer :: i, k

        do k = 1, 9
            do i = 1, group_size
                F(i, k) = edge(i, row(k), 1)*gradient(i, column(k), 1) &
                          + edge(i, row(k), 2)*gradient(i, column(k), 2) &
                          + edge(i, row(k), 3)*gradient(i, column(k), 3)
            end do
        end do
        do i = 1, group_size
            es(i, 1) = F(i, 1)**2 + F(i, 4)**2 + F(i, 9)**2 - 1
            es(i, 2) = F(i, 7)**2 + F(i, 2)**2 + F(i, 5)**2 - 1
            es(i, 3) = F(i, 6)**2 + F(i, 8)**2 + F(i, 3)**2 - 1
            es(i, 4) = 2*(F(i, 1)*F(i, 7) + F(i, 4)*F(i, 2) + F(i, 9)*F(i, 5))
            es(i, 5) = 2*(F(i, 7)*F(i, 6) + F(i, 2)*F(i, 8) + F(i, 5)*F(i, 3))
            es(i, 6) = 2*(F(i, 6)*F(i, 1) + F(i, 8)*F(i, 4) + F(i, 3)*F(i, 9))
        end do
    end subroutine strains

    !> `rate` is the largest inverse stable step so far. `first` is the lowest id of an inverted element.
    subroutine group_forces(p, s, e, g, for_frame, rate, inverted, first)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(elements_t), intent(inout) :: e
        integer, intent(in) :: g
        logical, intent(in) :: for_frame
        real(dp), intent(inout) :: rate
        integer, intent(inout) :: inverted, first
        real(dp) :: edge(stride, 3, 3), face(stride, 3, 3), F(stride, 9), es(stride, 6), stress(stride, 6)
        real(dp), dimension(stride) :: volume, J, density, c, q
        real(dp) :: per_time, compression, length, damping, largest_face
        integer :: i, n

        n = min(group_size, p%elements - (g - 1)*group_size)
        call measure(s%x, p%corner_node(:, :, g), edge, face, volume)
        if (count(volume(:n) <= 0) > 0) then
            inverted = inverted + count(volume(:n) <= 0)
            first = min(first, minval(p%element_id(:n, g), mask=volume(:n) <= 0))
            return
        end if
        call strains(edge, e%gradient(:, :, :, g), F, es)
        J(:n) = volume(:n)/e%volume(:n, g)
        density(:n) = p%density/J(:n)
        call evaluate_law(p, s, n, p%element_id(:, g), F, es, density, volume, stress, c)

        per_time = 0
        if (s%now%cycle > 0) per_time = 1/s%now%time_step
        !$omp simd private(compression, length, damping, largest_face) reduction(max: rate)
        do i = 1, n
            compression = max(s%J(i, g) - J(i), 0.0_dp)*per_time*density(i)*(1/p%density)
            s%J(i, g) = J(i)
            ! A Padé form of the cube root of J, which is ample for an artificial viscosity.
            length = e%length(i, g)*(1 + 2*J(i))/(2 + J(i))
            damping = qb*c(i) + qa**2*length*compression
            q(i) = density(i)*length*damping*compression
            largest_face = max(face(i, 1, 1)**2 + face(i, 2, 1)**2 + face(i, 3, 1)**2, &
                               face(i, 1, 2)**2 + face(i, 2, 2)**2 + face(i, 3, 2)**2, &
                               face(i, 1, 3)**2 + face(i, 2, 3)**2 + face(i, 3, 3)**2, &
                               (face(i, 1, 1) + face(i, 1, 2) + face(i, 1, 3))**2 &
                               + (face(i, 2, 1) + face(i, 2, 2) + face(i, 2, 3))**2 &
                               + (face(i, 3, 1) + face(i, 3, 2) + face(i, 3, 3))**2)
            ! The damped wave speed over the shortest altitude.
            rate = max(rate, (damping + sqrt(damping**2 + c(i)**2))*sqrt(largest_face)/volume(i))
        end do

        e%slot_force(:, p%group_first_slot(g):p%group_first_slot(g + 1) - 1) = 0
        call add_forces(n, stress, q, face, p%corner_slot(:, :, g), e%slot_force)
        i = p%probe_element - (g - 1)*group_size
        if (i >= 1 .and. i <= n) e%probe_stress = stress(i, :)
        if (for_frame) e%von_mises(p%element_id(:n, g)) = real(von_mises(stress(:n, :)), sp)
    end subroutine group_forces

    !> Each corner gets -(stress - q 1) V grad N.
    pure subroutine add_forces(n, stress, q, face, slots, slot_force)
        integer, intent(in) :: n, slots(group_size, 4)
        real(dp), intent(in) :: stress(stride, 6), q(stride), face(stride, 3, 3)
        real(dp), intent(inout) :: slot_force(3, *)
        real(dp) :: f(stride, 3, 4)
        integer :: i, a

        do a = 1, 3
            do i = 1, n
                f(i, 1, a) = (q(i) - stress(i, 1))*face(i, 1, a) - stress(i, 4)*face(i, 2, a) - stress(i, 6)*face(i, 3, a)
                f(i, 2, a) = (q(i) - stress(i, 2))*face(i, 2, a) - stress(i, 5)*face(i, 3, a) - stress(i, 4)*face(i, 1, a)
                f(i, 3, a) = (q(i) - stress(i, 3))*face(i, 3, a) - stress(i, 6)*face(i, 1, a) - stress(i, 5)*face(i, 2, a)
            end do
        end do
        f(:n, :, 4) = -f(:n, :, 1) - f(:n, :, 2) - f(:n, :, 3)
        do i = 1, n
            do a = 1, 4
                slot_force(:, slots(i, a)) = slot_force(:, slots(i, a)) + f(i, :, a)
            end do
        end do
    end subroutine add_forces

    pure function von_mises(s)
        real(dp), intent(in) :: s(:, :)
        real(dp) :: von_mises(size(s, 1))

        von_mises = sqrt(((s(:, 1) - s(:, 2))**2 + (s(:, 2) - s(:, 3))**2 + (s(:, 3) - s(:, 1))**2)/2 &
                         + 3*(s(:, 4)**2 + s(:, 5)**2 + s(:, 6)**2))
    end function von_mises

end module engine_elements
