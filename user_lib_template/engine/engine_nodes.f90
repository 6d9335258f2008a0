!> Central differences on the nodes, with fixed and driven directions, and the energy balance.
module engine_nodes
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use engine_problem, only: problem_t
    use engine_state, only: energy_t, state_t
    implicit none(type, external)
    private
    public :: accelerate, advance, balance, drive, momentum, step_t

    !> Sums run over blocks of a fixed size, so that they do not depend on the number of threads.
    integer, parameter :: block_size = 1024

    !> The step that leaves the current time.
    type :: step_t
        !> Its length, and the time between its middle and that of the step before.
        real(dp) :: dt, dt_mean
        real(dp), allocatable :: force(:, :)
        !> Velocities, energies and the impulses of the motions at its middle.
        real(dp), allocatable :: v(:, :), striker_v(:, :), impulse(:, :)
        type(energy_t) :: energy
    end type step_t

contains

    subroutine accelerate(p, s, slot_force, step)
        type(problem_t), intent(in) :: p
        type(state_t), intent(in) :: s
        real(dp), intent(in) :: slot_force(3, size(p%node_slots))
        type(step_t), intent(inout) :: step
        real(dp) :: force(3)
        integer :: node, k

        !$omp parallel do if (p%nodes > block_size) private(force)
        do node = 1, p%nodes
            force = 0
            do k = p%node_first(node), p%node_first(node + 1) - 1
                force = force + slot_force(:, p%node_slots(k))
            end do
            step%force(1:3, node) = force
            step%v(1:3, node) = s%v(1:3, node) + step%dt_mean*p%inverse_mass(1:3, node)*(force + p%mass(node)*p%gravity)
        end do
        step%striker_v = s%striker_v + step%dt_mean*s%striker_acceleration
        step%energy = s%now%energy
        step%impulse = s%impulse
    end subroutine accelerate

    !> Give driven nodes the velocity that puts them on their curve at the end of the step.
    subroutine drive(p, s, step)
        type(problem_t), intent(in) :: p
        type(state_t), intent(in) :: s
        type(step_t), intent(inout) :: step
        real(dp) :: displacement, impulse
        integer :: d, k

        do d = 1, size(p%drive_axis)
            associate (first => p%curve_first(d), last => p%curve_first(d + 1) - 1)
                displacement = interpolate(p%curve_time(first:last), p%curve_value(first:last), s%now%time + step%dt)
            end associate
            do k = p%drive_first(d), p%drive_first(d + 1) - 1
                associate (a => p%drive_axis(d), node => p%drive_nodes(k))
                    step%v(a, node) = (p%origin(a, node) + displacement - s%x(a, node))/step%dt
                    impulse = p%mass(node)*(step%v(a, node) - s%v(a, node)) &
                              - step%dt_mean*(step%force(a, node) + p%mass(node)*p%gravity(a))
                    step%impulse(a, p%drive_motion(d)) = step%impulse(a, p%drive_motion(d)) + impulse
                    step%energy%external = step%energy%external + impulse*(step%v(a, node) + s%v(a, node))/2
                end associate
            end do
        end do
    end subroutine drive

    !> Linear between the points, and constant after the last.
    pure real(dp) function interpolate(times, values, time)
        real(dp), intent(in) :: times(:), values(:), time
        integer :: k

        k = min(count(times <= time), size(times) - 1)
        interpolate = values(k) + (values(k + 1) - values(k))*min((time - times(k))/(times(k + 1) - times(k)), 1.0_dp)
    end function interpolate

    !> The energies at the current time, and their error. The internal energy is the work against the
    !> element forces, by the trapezoidal rule. The others are means of the two half steps.
    subroutine balance(p, s, step, energy)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(step_t), intent(inout) :: step
        type(energy_t), intent(out) :: energy
        real(dp) :: sums(3, (p%nodes + block_size - 1)/block_size), before, after, kinetic, supplied, imbalance
        integer :: b, node

        !$omp parallel do if (p%nodes > block_size) private(before, after, kinetic)
        do b = 1, size(sums, 2)
            before = 0
            after = 0
            kinetic = 0
            do node = (b - 1)*block_size + 1, min(b*block_size, p%nodes)
                before = before + dot_product(step%force(1:3, node), s%v(1:3, node))
                after = after + dot_product(step%force(1:3, node), step%v(1:3, node))
                kinetic = kinetic + p%mass(node)*sum(step%v(1:3, node)**2)
            end do
            sums(:, b) = [before, after, kinetic]
        end do
        step%energy%kinetic = (sum(sums(3, :)) + sum(p%striker_mass*sum(step%striker_v**2, dim=1)))/2
        if (any(p%gravity /= 0)) then
            step%energy%external = step%energy%external + step%dt_mean*dot_product(p%gravity, momentum(p, s, step))
        end if
        energy%internal = s%now%energy%internal - sum(sums(1, :))*s%now%time_step/2
        step%energy%internal = energy%internal - sum(sums(2, :))*step%dt/2
        energy%kinetic = (s%now%energy%kinetic + step%energy%kinetic)/2
        energy%external = (s%now%energy%external + step%energy%external)/2
        energy%contact = (s%now%energy%contact + step%energy%contact)/2

        ! The floor, the energy of a speed of 1 µm/s, keeps rounding in a body at rest from being an error.
        if (s%now%cycle == 0) s%now%peak_energy = sum(p%mass)*1e-12_dp/2
        supplied = s%now%initial_energy + energy%external
        s%now%peak_energy = max(s%now%peak_energy, supplied)
        ! The viscosity can hide a past instability in the internal energy, so the worst moment counts.
        imbalance = energy%kinetic + max(energy%internal, 0.0_dp) + energy%contact - supplied
        if (.not. abs(imbalance) <= abs(s%now%worst_imbalance)) s%now%worst_imbalance = imbalance
        s%now%energy_error_percent = 100*s%now%worst_imbalance/s%now%peak_energy
    end subroutine balance

    !> Of the rubber and the strikers, at the current time.
    pure function momentum(p, s, step)
        type(problem_t), intent(in) :: p
        type(state_t), intent(in) :: s
        type(step_t), intent(in) :: step
        real(dp) :: momentum(3)
        integer :: k

        momentum = 0
        do k = 1, p%nodes
            momentum = momentum + p%mass(k)*(s%v(1:3, k) + step%v(1:3, k))/2
        end do
        do k = 1, p%strikers
            momentum = momentum + p%striker_mass(k)*(s%striker_v(:, k) + step%striker_v(:, k))/2
        end do
    end function momentum

    subroutine advance(p, s, step)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(step_t), intent(in) :: step
        integer :: node

        !$omp parallel do if (p%nodes > block_size)
        do node = 1, p%nodes
            s%v(1:3, node) = step%v(1:3, node)
            s%x(1:3, node) = s%x(1:3, node) + step%dt*step%v(1:3, node)
        end do
        s%striker_v = step%striker_v
        s%striker_x = s%striker_x + step%dt*step%striker_v
        s%impulse = step%impulse
        s%now%energy = step%energy
        s%now%time = s%now%time + step%dt
        s%now%time_step = step%dt
        s%now%cycle = s%now%cycle + 1
    end subroutine advance

end module engine_nodes
