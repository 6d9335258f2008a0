!> All that changes during a run. A restart file holds it bit for bit.
module engine_state
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use engine_problem, only: group_size, problem_t
    use engine_system, only: commit_file, fail, open_scratch
    implicit none(type, external)
    private
    public :: energy_t, start_state, state_t, write_restart

    character(*), parameter :: restart_file = "builtin_restart.bin"

    !> In mJ. Drives and gravity supply `external`, and walls and balls dissipate `contact`.
    type :: energy_t
        real(dp) :: kinetic = 0, internal = 0, external = 0, contact = 0
    end type energy_t

    type :: totals_t
        integer(int64) :: cycle = 0, history_position = 1
        integer :: frames = 0
        real(dp) :: time = 0, next_history_time = 0, next_frame_time = 0
        !> The step that led to this time, and the stable step of the first cycle.
        real(dp) :: time_step = 0, first_time_step = 0
        !> Half a step before this time, like the velocities.
        type(energy_t) :: energy
        real(dp) :: initial_energy = 0, peak_energy = 0, worst_imbalance = 0, energy_error_percent = 0
        real(dp) :: element_forces_s = 0, total_cpu_s = 0
    end type totals_t

    type :: trace_t
        integer(int64) :: position = 1
        real(dp) :: next_time = 0
        !> The shortest stable step so far, with its time and its element's id.
        real(dp) :: least_step = huge(1.0_dp), least_step_time = 0
        integer(int64) :: least_step_element = 0
    end type trace_t

    type :: state_t
        type(totals_t) :: now
        type(trace_t) :: trace
        !> The law's own variables, by group. A group of n elements holds them as (n, variables).
        real(dp), allocatable :: law(:, :)
        !> What each motion has given to its nodes, by direction and motion.
        real(dp), allocatable :: impulse(:, :)
        real(dp), allocatable :: x(:, :), v(:, :)
        !> The volume ratio of the last cycle, by place in the group and group.
        real(dp), allocatable :: J(:, :)
        real(dp), allocatable :: striker_x(:, :), striker_v(:, :), striker_acceleration(:, :)
    end type state_t

contains

    !> The state in the restart file if there is one, and else the state at time 0.
    subroutine start_state(p, law_variables, s)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: law_variables
        type(state_t), intent(out) :: s
        character(len(p%mark)) :: mark
        integer :: unit, status
        logical :: resumed

        s%x = p%origin
        s%striker_x = p%striker_origin
        s%striker_v = p%striker_velocity
        s%v = merge(spread(p%part_velocity, 2, p%nodes), 0.0_dp, p%inverse_mass > 0)
        s%striker_acceleration = spread(p%gravity, 2, p%strikers)
        allocate (s%impulse(3, p%motions), s%law(group_size*law_variables, p%groups), source=0.0_dp)
        allocate (s%J(group_size, p%groups), source=1.0_dp)
        s%now%initial_energy = (sum(p%striker_mass*sum(s%striker_v**2, dim=1)) + sum(p%mass*sum(s%v**2, dim=1)))/2
        s%now%energy%kinetic = s%now%initial_energy

        inquire (file=restart_file, exist=resumed)
        if (.not. resumed) return
        open (newunit=unit, file=restart_file, access="stream", status="old", action="read")
        read (unit, iostat=status) mark, s%now, s%x, s%v, s%J, s%striker_x, s%striker_v, s%striker_acceleration
        if (status == 0 .and. .not. p%first_layout) read (unit, iostat=status) s%trace, s%impulse, s%law
        if (status /= 0 .or. mark /= p%mark) then
            call fail(restart_file//" is damaged. Delete it, and the run starts from time 0")
        end if
        close (unit)
    end subroutine start_state

    subroutine write_restart(p, s)
        type(problem_t), intent(in) :: p
        type(state_t), intent(in) :: s
        integer :: unit

        unit = open_scratch("unformatted")
        write (unit) p%mark, s%now, s%x, s%v, s%J, s%striker_x, s%striker_v, s%striker_acceleration
        if (.not. p%first_layout) write (unit) s%trace, s%impulse, s%law
        call commit_file(unit, restart_file, durable=.true.)
    end subroutine write_restart

end module engine_state
