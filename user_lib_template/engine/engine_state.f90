!> All that changes during a run. A restart file holds it bit for bit.
module engine_state
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use engine_problem, only: file_mark, group_size, problem_t
    use engine_system, only: commit_file, fail, open_scratch
    implicit none(type, external)
    private
    public :: energy_t, start_state, state_t, write_restart

    character(*), parameter :: restart_file = "builtin_restart.bin"

    !> In mJ. Drives supply `external`, and walls and balls dissipate `contact`.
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

    type :: state_t
        type(totals_t) :: now
        real(dp), allocatable :: x(:, :), v(:, :)
        !> The volume ratio of the last cycle, by place in the group and group.
        real(dp), allocatable :: J(:, :)
        real(dp), allocatable :: ball_x(:, :), ball_v(:, :), ball_acceleration(:, :)
    end type state_t

contains

    !> The state in the restart file if there is one, and else the state at time 0.
    subroutine start_state(p, s)
        type(problem_t), intent(in) :: p
        type(state_t), intent(out) :: s
        character(len(file_mark)) :: mark
        integer :: unit, status
        logical :: resumed

        s%x = p%origin
        s%ball_x = p%ball_origin
        s%ball_v = p%ball_velocity
        allocate (s%v(3, p%nodes), s%ball_acceleration(3, p%balls), source=0.0_dp)
        allocate (s%J(group_size, p%groups), source=1.0_dp)
        s%now%initial_energy = sum(p%ball_mass*sum(s%ball_v**2, dim=1))/2
        s%now%energy%kinetic = s%now%initial_energy

        inquire (file=restart_file, exist=resumed)
        if (.not. resumed) return
        open (newunit=unit, file=restart_file, access="stream", status="old", action="read")
        read (unit, iostat=status) mark, s%now, s%x, s%v, s%J, s%ball_x, s%ball_v, s%ball_acceleration
        if (status /= 0 .or. mark /= file_mark) then
            call fail(restart_file//" is damaged. Delete it, and the run starts from time 0")
        end if
        close (unit)
    end subroutine start_state

    subroutine write_restart(s)
        type(state_t), intent(in) :: s
        integer :: unit

        unit = open_scratch("unformatted")
        write (unit) file_mark, s%now, s%x, s%v, s%J, s%ball_x, s%ball_v, s%ball_acceleration
        call commit_file(unit, restart_file, durable=.true.)
    end subroutine write_restart

end module engine_state
