!> The forces and the stable time step of all elements, group by group on several threads.
module engine_elements
    use, intrinsic :: iso_fortran_env, only: dp => real64, sp => real32
    use engine_law, only: evaluate_law
    use engine_problem, only: group_size, problem_t, stride
    use engine_state, only: state_t
    use engine_tetrahedra, only: add_forces, bulk_viscosity, measure, stable_rate, strains, von_mises
    implicit none(type, external)
    private
    public :: element_forces, elements_t, start_elements

    type :: elements_t
        !> The cube root of the undeformed volume, by place in the group and group.
        real(dp), allocatable :: length(:, :)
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
        integer :: g

        allocate (e%length(group_size, p%groups), e%slot_force(3, size(p%slot_node)), e%von_mises(p%elements))
        do g = 1, p%groups
            call measure(p%origin, p%slot_node(p%group_first(g):p%group_first(g + 1) - 1), p%corner(:, :, g), &
                         edge, face, volume)
            e%length(:, g) = volume(:group_size)**(1.0_dp/3)
        end do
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
        !$omp parallel do if (p%groups > 16) schedule(dynamic, 4) &
        !$omp reduction(max: rate) reduction(+: inverted) reduction(min: first)
        do g = 1, p%groups
            call group_forces(p, s, e, g, for_frame, rate, inverted, first)
        end do
        e%stable_step = 1/rate
        e%inverted = inverted
        e%first_inverted = first
    end subroutine element_forces

    !> `rate` is the largest inverse stable step so far. `first` is the lowest id of an inverted element.
    subroutine group_forces(p, s, e, g, for_frame, rate, inverted, first)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(elements_t), intent(inout) :: e
        integer, intent(in) :: g
        logical, intent(in) :: for_frame
        real(dp), intent(inout) :: rate
        integer, intent(inout) :: inverted, first
        real(dp), dimension(stride, 3, 3) :: edge, face, rest_face
        real(dp), dimension(stride) :: volume, rest_volume, J, density, c, q, damping
        real(dp) :: F(stride, 9), es(stride, 6), stress(stride, 6), per_time
        integer :: i, n, low, high

        n = min(group_size, p%elements - (g - 1)*group_size)
        low = p%group_first(g)
        high = p%group_first(g + 1) - 1
        ! Measuring the undeformed shape again costs less than fetching it from memory.
        call measure(p%origin, p%slot_node(low:high), p%corner(:, :, g), edge, rest_face, rest_volume)
        call measure(s%x, p%slot_node(low:high), p%corner(:, :, g), edge, face, volume)
        if (count(volume(:n) <= 0) > 0) then
            inverted = inverted + count(volume(:n) <= 0)
            first = min(first, minval(p%element_id(:n, g), mask=volume(:n) <= 0))
            return
        end if
        call strains(edge, rest_face, rest_volume, F, es)
        J(:n) = volume(:n)/rest_volume(:n)
        density(:n) = p%density/J(:n)
        call evaluate_law(p, s, n, p%element_id(:, g), F, es, density, volume, stress, c)

        per_time = 0
        if (s%now%cycle > 0) per_time = 1/s%now%time_step
        call bulk_viscosity(n, J, s%J(:, g), per_time, e%length(:, g), p%density, density, c, q, damping)
        s%J(:n, g) = J(:n)
        rate = max(rate, stable_rate(n, face, volume, c, damping))

        call add_forces(n, stress, q, face, p%corner(:, :, g), e%slot_force(:, low:high))
        i = p%probe_element - (g - 1)*group_size
        if (i >= 1 .and. i <= n) e%probe_stress = stress(i, :)
        if (for_frame) e%von_mises(p%element_id(:n, g)) = real(von_mises(stress(:n, :)), sp)
    end subroutine group_forces

end module engine_elements
