!> Tetrahedra that do not lock (Bonet and Burton, 1998). A node has the volume ratio of all the elements
!> around it, and an element has the mean of its four nodes' ratios. So a mesh has one constraint on its
!> volume for each node, and not one for each element, of which there are five times as many.
module engine_averaging
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use engine_problem, only: group_size, problem_t, stride
    use engine_tetrahedra, only: measure
    implicit none(type, external)
    private
    public :: mean_ratios, nodal_volumes, rescale, restore_stress

contains

    !> For each node, the volume of the elements around it. `slots` is room for the sums of the groups.
    subroutine nodal_volumes(p, x, slots, around)
        type(problem_t), intent(in) :: p
        real(dp), intent(in), contiguous :: x(:, :)
        real(dp), intent(out) :: slots(size(p%slot_node)), around(p%nodes)
        real(dp) :: edge(stride, 3, 3), face(stride, 3, 3), volume(stride)
        integer :: g, i, a, node, before

        !$omp parallel if (p%groups > 16) private(edge, face, volume, before)
        !$omp do schedule(dynamic, 4)
        do g = 1, p%groups
            before = p%group_first(g) - 1
            call measure(x, p%slot_node(before + 1:p%group_first(g + 1) - 1), p%corner(:, :, g), edge, face, volume)
            slots(before + 1:p%group_first(g + 1) - 1) = 0
            do i = 1, min(group_size, p%elements - (g - 1)*group_size)
                do a = 1, 4
                    slots(before + p%corner(i, a, g)) = slots(before + p%corner(i, a, g)) + volume(i)
                end do
            end do
        end do
        !$omp do
        do node = 1, p%nodes
            around(node) = sum(slots(p%node_slots(p%node_first(node):p%node_first(node + 1) - 1)))
        end do
        !$omp end parallel
    end subroutine nodal_volumes

    pure subroutine mean_ratios(nodal_J, nodes, corners, J)
        real(dp), intent(in), contiguous :: nodal_J(:)
        integer, intent(in), contiguous :: nodes(:)
        integer, intent(in) :: corners(group_size, 4)
        real(dp), intent(out) :: J(stride)
        real(dp) :: near(4*group_size)
        integer :: i

        near(:size(nodes)) = nodal_J(nodes)
        !GCC$ novector
        do i = 1, group_size
            J(i) = (near(corners(i, 1)) + near(corners(i, 2)) + near(corners(i, 3)) + near(corners(i, 4)))/4
        end do
    end subroutine mean_ratios

    !> Multiply the determinant of F by `ratio`, and keep its shape.
    pure subroutine rescale(ratio, F)
        real(dp), intent(in) :: ratio(group_size)
        real(dp), intent(inout) :: F(stride, 9)
        real(dp) :: root(group_size)
        integer :: k

        ! Halley's iteration for the cube root vectorises, which the power function does not.
        root = sqrt(sqrt(ratio))
        do k = 1, 3
            root = root*(root**3 + 2*ratio)/(2*root**3 + ratio)
        end do
        do k = 1, 9
            F(:group_size, k) = root*F(:group_size, k)
        end do
    end subroutine rescale

    !> From the law's stress for the rescaled F to the stress that does the same work on the element's own
    !> volume. The mean leaves an element free to shrink while its neighbours swell, so a pressure
    !> own_modulus (ratio - 1) resists that. It is zero wherever the volume changes evenly.
    pure subroutine restore_stress(n, ratio, own_modulus, sig)
        integer, intent(in) :: n
        real(dp), intent(in) :: ratio(n), own_modulus
        real(dp), intent(inout) :: sig(stride, 6)
        real(dp) :: mean(n)
        integer :: k

        mean = (sig(:n, 1) + sig(:n, 2) + sig(:n, 3))/3
        do k = 1, 3
            sig(:n, k) = ratio*(sig(:n, k) - mean) + mean - own_modulus*(ratio - 1)
            sig(:n, k + 3) = ratio*sig(:n, k + 3)
        end do
    end subroutine restore_stress

end module engine_averaging
