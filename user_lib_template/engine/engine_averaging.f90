!> Tetrahedra that do not lock. A mesh has five times as many elements as nodes, and so too many constraints
!> if each element must keep its own volume. Here the volume ratio belongs to a patch of elements, and an
!> element has the mean of the ratios of its four patches. These are the elements around each of its nodes
!> (Bonet and Burton, 1998), or all four are the pieces of the brick that it was cut from.
module engine_averaging
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use engine_problem, only: group_size, problem_t, stride
    use engine_tetrahedra, only: measure
    implicit none(type, external)
    private
    public :: mean_ratios, patch_volumes, rescale, restore_stress

contains

    !> `slots` is room for the sums of the groups.
    subroutine patch_volumes(p, x, slots, total)
        type(problem_t), intent(in) :: p
        real(dp), intent(in), contiguous :: x(:, :)
        real(dp), intent(out) :: slots(size(p%patch%slot_owner)), total(size(p%patch%owner_first) - 1)
        real(dp) :: edge(stride, 3, 3), face(stride, 3, 3), volume(stride)
        integer :: g, i, a, k, before

        !$omp parallel if (p%groups > 16) private(edge, face, volume, before)
        !$omp do schedule(dynamic, 4)
        do g = 1, p%groups
            call measure(x, p%slot_node(p%group_first(g):p%group_first(g + 1) - 1), p%corner(:, :, g), &
                         edge, face, volume)
            before = p%patch%group_first(g) - 1
            slots(before + 1:p%patch%group_first(g + 1) - 1) = 0
            do i = 1, min(group_size, p%elements - (g - 1)*group_size)
                do a = 1, 4
                    slots(before + p%patch%corner(i, a, g)) = slots(before + p%patch%corner(i, a, g)) + volume(i)
                end do
            end do
        end do
        !$omp do
        do k = 1, size(total)
            total(k) = 0
            do i = p%patch%owner_first(k), p%patch%owner_first(k + 1) - 1
                total(k) = total(k) + slots(p%patch%owner_slots(i))
            end do
        end do
        !$omp end parallel
    end subroutine patch_volumes

    pure subroutine mean_ratios(p, g, patch_J, J)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: g
        real(dp), intent(in), contiguous :: patch_J(:)
        real(dp), intent(out) :: J(stride)
        real(dp) :: near(4*group_size)
        integer :: i

        associate (low => p%patch%group_first(g), high => p%patch%group_first(g + 1) - 1, k => p%patch%corner(:, :, g))
            near(:high - low + 1) = patch_J(p%patch%slot_owner(low:high))
            !GCC$ novector
            do i = 1, group_size
                J(i) = (near(k(i, 1)) + near(k(i, 2)) + near(k(i, 3)) + near(k(i, 4)))/4
            end do
        end associate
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
    !> volume. So the forces follow from the strain energy, and a crushed element gains none.
    pure subroutine restore_stress(n, ratio, sig)
        integer, intent(in) :: n
        real(dp), intent(in) :: ratio(n)
        real(dp), intent(inout) :: sig(stride, 6)
        real(dp) :: mean(n)
        integer :: k

        mean = (sig(:n, 1) + sig(:n, 2) + sig(:n, 3))/3
        do k = 1, 3
            sig(:n, k) = ratio*(sig(:n, k) - mean) + mean
            sig(:n, k + 3) = ratio*sig(:n, k + 3)
        end do
    end subroutine restore_stress

end module engine_averaging
