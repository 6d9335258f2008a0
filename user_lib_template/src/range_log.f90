!> Records when elements leave the range of the data that their law was fitted on.
module range_log
    use c_files, only: close_file, end_line, file_t, open_file, put, put_number
    use lane_math, only: dp
    use law_interface, only: law_t
    implicit none (type, external)
    private
    public :: next_limits, log_excursion

    !> A thread writes a further line only for a peak this much higher, which keeps the file short.
    real(dp), parameter :: growth = 1.005_dp

    real(dp) :: logged(2, 99) = 0
    !$omp threadprivate(logged)

contains

    !> The I1_bar and I2_bar above which this thread has news.
    function next_limits(law) result(limits)
        type(law_t), intent(in) :: law
        real(dp) :: limits(2)

        limits = max(law%data_range, growth * logged(:, law%user_number))
    end function next_limits

    !> Append: user number, time, peak I1_bar and I2_bar, and the data's. Lines go out in one write,
    !> so threads and MPI domains can share the file.
    subroutine log_excursion(law, time, peaks)
        type(law_t), intent(in) :: law
        real(dp), intent(in) :: time, peaks(2)
        type(file_t) :: file
        real(dp) :: row(5)
        integer :: k

        logged(:, law%user_number) = max(logged(:, law%user_number), peaks)
        row = [time, peaks(1), peaks(2), law%data_range(1), law%data_range(2)]
        file = open_file("radiomat_range.log", "a")
        call put_number(file, real(law%user_number, dp))
        do k = 1, size(row)
            call put(file, " ")
            call put_number(file, row(k))
        end do
        call end_line(file)
        call close_file(file)
    end subroutine log_excursion

end module range_log
