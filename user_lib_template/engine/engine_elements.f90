!> The forces and the stable time step of all elements, group by group on several threads.
module engine_elements
    use, intrinsic :: iso_fortran_env, only: dp => real64, sp => real32
    use engine_averaging, only: mean_ratios, patch_volumes, rescale, restore_stress
    use engine_law, only: evaluate_law
    use engine_problem, only: group_size, problem_t, stride
    use engine_state, only: state_t
    use engine_tetrahedra, only: add_forces, bulk_viscosity, gradients, measure, stable_rate, strains, von_mises
    implicit none(type, external)
    private
    public :: element_forces, elements_t, start_elements

    type :: elements_t
        !> The cube root of the undeformed volume, by place in the group and group.
        real(dp), allocatable :: length(:, :)
        real(dp), allocatable :: slot_force(:, :)
        !> For averaged elements: each patch's volume at rest, its ratio, and room for the sums.
        real(dp), allocatable :: rest_patch(:), patch_J(:), slot_volume(:)
        !> By group: one over the stable step, and the place of the element that sets it.
        real(dp), allocatable :: rate(:)
        integer, allocatable :: place(:)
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
        allocate (e%rate(p%groups), source=tiny(1.0_dp))
        allocate (e%place(p%groups), source=1)
        if (p%averaged) then
            allocate (e%rest_patch(size(p%patch%owner_first) - 1), e%slot_volume(size(p%patch%slot_owner)))
            allocate (e%patch_J, mold=e%rest_patch)
            call patch_volumes(p, p%origin, e%slot_volume, e%rest_patch)
        end if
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
        integer :: g, inverted, first

        if (p%averaged) then
            call patch_volumes(p, s%x, e%slot_volume, e%patch_J)
            e%patch_J = e%patch_J/max(e%rest_patch, tiny(1.0_dp))
        end if
        inverted = 0
        first = huge(first)
        !$omp parallel do if (p%groups > 16) schedule(dynamic, 4) reduction(+: inverted) reduction(min: first)
        do g = 1, p%groups
            call group_forces(p, s, e, g, for_frame, inverted, first)
        end do
        e%inverted = inverted
        e%first_inverted = first
        g = max(maxloc(e%rate, dim=1), 1)
        e%stable_step = 1/e%rate(g)
        if (e%stable_step < s%trace%least_step) then
            s%trace%least_step = e%stable_step
            s%trace%least_step_time = s%now%time
            s%trace%least_step_element = p%element_id(e%place(g), g)
        end if
    end subroutine element_forces

    !> `first` is the lowest id of an inverted element.
    subroutine group_forces(p, s, e, g, for_frame, inverted, first)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(elements_t), intent(inout) :: e
        integer, intent(in) :: g
        logical, intent(in) :: for_frame
        integer, intent(inout) :: inverted, first
        real(dp), dimension(stride, 3, 3) :: edge, face, rest_face
        real(dp), dimension(stride) :: volume, rest_volume, J, ratio, density, c, q, damping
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
        call gradients(edge, rest_face, rest_volume, F)
        if (p%averaged) then
            call mean_ratios(p, g, e%patch_J, J)
            ratio(:group_size) = J(:group_size)*rest_volume(:group_size)/volume(:group_size)
            call rescale(ratio, F)
        else
            J(:n) = volume(:n)/rest_volume(:n)
        end if
        call strains(F, es)
        density(:n) = p%density/J(:n)
        call evaluate_law(p, s, g, n, F, es, density, volume, stress, c)
        i = p%probe_element - (g - 1)*group_size
        if (i >= 1 .and. i <= n) e%probe_stress = stress(i, :)
        if (for_frame) e%von_mises(p%element_id(:n, g)) = real(von_mises(stress(:n, :)), sp)
        if (p%averaged) call restore_stress(n, ratio, stress)

        per_time = 0
        if (s%now%cycle > 0) per_time = 1/s%now%time_step
        call bulk_viscosity(n, J, s%J(:, g), per_time, e%length(:, g), p%density, density, c, q, damping)
        s%J(:n, g) = J(:n)
        call stable_rate(n, face, volume, c, damping, e%rate(g), e%place(g))
        call add_forces(n, stress, q, face, p%corner(:, :, g), e%slot_force(:, low:high))
    end subroutine group_forces

end module engine_elements
