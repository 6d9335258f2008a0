!> The history table, the trace, the frames and the status file. radiomat/builtin reads them all.
module engine_output
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64, sp => real32
    use engine_elements, only: elements_t
    use engine_nodes, only: momentum, step_t
    use engine_problem, only: problem_t
    use engine_state, only: energy_t, state_t
    use engine_system, only: commit_file, fail, open_scratch, sync_file
    implicit none(type, external)
    private
    public :: flush_history, open_history, write_frame, write_history, write_status, write_trace

    character(*), parameter :: history_file = "builtin_history.csv", trace_file = "builtin_trace.bin"
    integer, parameter :: column_width = 19
    integer :: history, trace

contains

    !> A resumed run drops the rows after its restart file, because it writes them again.
    subroutine open_history(p, s)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        character(2), parameter :: components(6) = ["xx", "yy", "zz", "xy", "yz", "zx"]
        character(column_width*(16 + 6*p%strikers)) :: line
        integer :: b, k

        history = open_at(history_file, s%now%history_position)
        trace = open_at(trace_file, s%trace%position)
        if (s%now%history_position > 1) return
        write (line, "(*(g0))") "time_ms,time_step_ms,internal_energy_mj,kinetic_energy_mj,", &
            "external_work_mj,contact_energy_mj,mass_g", &
            (",probe_d", "xyz"(k:k), "_mm", k=1, 3), (",probe_s", components(k), "_mpa", k=1, 6), &
            ((",ball", b, "_d", "xyz"(k:k), "_mm", k=1, 3), &
             (",ball", b, "_v", "xyz"(k:k), "_m_s", k=1, 3), b=1, p%strikers)
        call append(s, line)
    end subroutine open_history

    integer function open_at(path, position) result(unit)
        character(*), intent(in) :: path
        integer(int64), intent(in) :: position
        integer(int64) :: bytes

        inquire (file=path, size=bytes)
        if (max(bytes, 0_int64) < position - 1) then
            call fail(path//" has lost rows. Delete builtin_restart.bin, and the run starts from time 0")
        end if
        open (newunit=unit, file=path, access="stream", action="readwrite")
        write (unit, pos=position)
        endfile (unit)
    end function open_at

    !> The file starts with the numbers of strikers and of motions.
    subroutine write_trace(p, s, step)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(step_t), intent(in) :: step

        if (s%trace%position == 1) write (trace) int([p%strikers, p%motions], int64)
        write (trace) s%now%time, step%dt, momentum(p, s, step), s%striker_x - p%striker_origin, &
            (s%striker_v + step%striker_v)/2, (s%impulse + step%impulse)/2
        inquire (trace, pos=s%trace%position)
        s%trace%next_time = next_multiple(s%now%time, p%trace_interval)
    end subroutine write_trace

    subroutine write_history(p, s, e, step, energy)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(elements_t), intent(in) :: e
        type(step_t), intent(in) :: step
        type(energy_t), intent(in) :: energy
        character(column_width*(16 + 6*p%strikers)) :: line
        integer :: b

        write (line, "(*(es18.10e3, :, ','))") s%now%time, p%time_step_scale*e%stable_step, &
            energy%internal, energy%kinetic, energy%external, energy%contact, sum(p%mass) + sum(p%striker_mass), &
            s%x(:, p%probe_node) - p%origin(:, p%probe_node), e%probe_stress, &
            (s%striker_x(:, b) - p%striker_origin(:, b), (s%striker_v(:, b) + step%striker_v(:, b))/2, b=1, p%strikers)
        call append(s, line)
        s%now%next_history_time = next_multiple(s%now%time, p%history_interval)
    end subroutine write_history

    subroutine append(s, line)
        type(state_t), intent(inout) :: s
        character(*), intent(in) :: line

        write (history, pos=s%now%history_position) trim(line), new_line(line)
        s%now%history_position = s%now%history_position + len_trim(line) + 1
    end subroutine append

    subroutine flush_history(durable)
        logical, intent(in) :: durable

        flush (history)
        flush (trace)
        if (durable) call sync_file(history_file)
        if (durable) call sync_file(trace_file)
    end subroutine flush_history

    subroutine write_frame(p, s, e, step)
        type(problem_t), intent(in) :: p
        type(state_t), intent(inout) :: s
        type(elements_t), intent(in) :: e
        type(step_t), intent(in) :: step
        character(40) :: path
        integer :: unit

        s%now%frames = s%now%frames + 1
        write (path, "(a, i0.5, a)") "builtin_frames/", s%now%frames, ".bin"
        unit = open_scratch("unformatted")
        write (unit) s%now%time, real(s%x - p%origin, sp), real((s%v + step%v)/2, sp), e%von_mises
        call commit_file(unit, trim(path), durable=.false.)
        s%now%next_frame_time = next_multiple(s%now%time, p%frame_interval)
    end subroutine write_frame

    pure real(dp) function next_multiple(time, interval)
        real(dp), intent(in) :: time, interval

        next_multiple = (aint(time/interval + 1e-9_dp) + 1)*interval
    end function next_multiple

    subroutine write_status(s, e, status)
        type(state_t), intent(in) :: s
        type(elements_t), intent(in) :: e
        character(*), intent(in) :: status
        integer :: unit

        call flush_history(durable=status /= "running")
        unit = open_scratch("formatted")
        write (unit, "(a, ' = ', g0)") "solver", "builtin", "status", status, "cycle", s%now%cycle, &
            "time_ms", s%now%time, "time_step_ms", s%now%time_step, &
            "energy_error_percent", s%now%energy_error_percent, &
            "element_forces_s", s%now%element_forces_s, "total_cpu_s", s%now%total_cpu_s, &
            "least_step_element", s%trace%least_step_element, "least_step_time_ms", s%trace%least_step_time, &
            "step_fall", s%now%first_time_step/s%trace%least_step, &
            "inverted_elements", e%inverted, "first_inverted_element", merge(e%first_inverted, 0, e%inverted > 0)
        call commit_file(unit, "builtin_status.txt", durable=status /= "running")
    end subroutine write_status

end module engine_output
