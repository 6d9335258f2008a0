!> Rigid planes and balls with Coulomb friction. Like Radioss's /RWALL they are kinematic: a node that
!> would end the step inside loses its normal velocity relative to the wall, and no spring is involved.
module engine_contact
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use engine_nodes, only: step_t
    use engine_problem, only: problem_t
    use engine_state, only: state_t
    implicit none(type, external)
    private
    public :: hit_balls, hit_walls

contains

    subroutine hit_walls(p, s, step)
        type(problem_t), intent(in) :: p
        type(state_t), intent(in) :: s
        type(step_t), intent(inout) :: step
        real(dp), parameter :: at_rest(3) = 0
        real(dp) :: normal(3), point(3), impulse(3)
        integer :: w, k, node

        do w = 1, size(p%wall_friction)
            normal = p%wall_normal(:, w)
            point = p%wall_point(:, w)
            do k = p%wall_first(w), p%wall_first(w + 1) - 1
                node = p%wall_nodes(k)
                if (dot_product(s%x(1:3, node) + step%dt*step%v(1:3, node) - point, normal) > 0) cycle
                if (dot_product(step%v(1:3, node), normal) > 0) cycle
                call stop_node(p, step, node, normal, at_rest, p%wall_friction(w), impulse)
            end do
        end do
    end subroutine hit_walls

    !> As in Radioss, a ball feels the reaction one cycle later, and carries the nodes that touch it.
    subroutine hit_balls(p, s, step)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(step_t), intent(inout) :: step
        real(dp) :: velocity(3), next_center(3), normal(3), impulse(3), reaction(3), mass
        integer :: b, k, node

        do b = 1, p%balls
            velocity = step%ball_v(:, b)
            next_center = s%ball_x(:, b) + step%dt*velocity
            step%energy%contact = step%energy%contact - p%ball_mass(b)*sum(velocity**2 - s%ball_v(:, b)**2)/2
            reaction = 0
            mass = p%ball_mass(b)
            do k = 1, size(p%ball_nodes)
                node = p%ball_nodes(k)
                if (sum((s%x(1:3, node) + step%dt*step%v(1:3, node) - next_center)**2) > p%ball_radius(b)**2) cycle
                normal = s%x(:, node) - s%ball_x(:, b)
                call stop_node(p, step, node, normal/norm2(normal), velocity, p%ball_friction(b), impulse)
                reaction = reaction - impulse
                mass = mass + p%mass(node)
            end do
            s%ball_acceleration(:, b) = reaction/(step%dt_mean*mass)
        end do
    end subroutine hit_balls

    !> The node sticks if friction can take all its sliding velocity, and else slides more slowly.
    subroutine stop_node(p, step, node, normal, wall_velocity, friction, impulse)
        type(problem_t), intent(in) :: p
        type(step_t), intent(inout) :: step
        integer, intent(in) :: node
        real(dp), intent(in) :: normal(3), wall_velocity(3), friction
        real(dp), intent(out) :: impulse(3)
        real(dp) :: approach, sliding(3), change(3), free_change(3)

        approach = dot_product(step%v(:, node) - wall_velocity, normal)
        sliding = step%v(:, node) - wall_velocity - approach*normal
        if (norm2(sliding) > friction*abs(approach)) sliding = sliding*friction*abs(approach)/norm2(sliding)
        change = merge(-approach*normal - sliding, 0.0_dp, p%inverse_mass(:, node) > 0)
        impulse = p%mass(node)*change
        free_change = step%dt_mean*p%inverse_mass(:, node)*step%force(:, node)
        ! The work of the impulse over the mean velocity. Summed like this, it holds for two walls at once.
        step%energy%contact = step%energy%contact &
                              - dot_product(impulse, step%v(:, node) + change/2 - free_change/2)
        step%v(:, node) = step%v(:, node) + change
    end subroutine stop_node

end module engine_contact
