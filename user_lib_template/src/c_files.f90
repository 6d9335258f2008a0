!> Text in and out through the C library. Fortran's own I/O would make the library depend on libgfortran,
!> which the machines that run the solver often lack.
! C strings have no size that Fortran could know.
! allow(assumed-size, assumed-size-character-intent)
module c_files
    use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_double, c_int, c_new_line, c_null_char, &
        c_null_ptr, c_ptr
    implicit none (type, external)
    private
    public :: file_t, open_file, close_file, put, put_number, end_line, append_row, read_fields, refuse

    type :: file_t
        type(c_ptr) :: stream
    end type file_t

    interface
        type(c_ptr) function fopen(path, mode) bind(c)
            import :: c_char, c_ptr
            implicit none (type, external)
            character(kind=c_char), intent(in) :: path(*), mode(*)
        end function fopen

        type(c_ptr) function fdopen(descriptor, mode) bind(c)
            import :: c_char, c_int, c_ptr
            implicit none (type, external)
            integer(c_int), value, intent(in) :: descriptor
            character(kind=c_char), intent(in) :: mode(*)
        end function fdopen

        subroutine fclose(stream) bind(c)
            import :: c_ptr
            implicit none (type, external)
            type(c_ptr), value, intent(in) :: stream
        end subroutine fclose

        subroutine fputc(code, stream) bind(c)
            import :: c_int, c_ptr
            implicit none (type, external)
            integer(c_int), value, intent(in) :: code
            type(c_ptr), value, intent(in) :: stream
        end subroutine fputc

        integer(c_int) function next_byte(stream) bind(c, name="fgetc")
            import :: c_int, c_ptr
            implicit none (type, external)
            type(c_ptr), value, intent(in) :: stream
        end function next_byte

        subroutine gcvt(number, digits, text) bind(c)
            import :: c_char, c_double, c_int
            implicit none (type, external)
            real(c_double), value, intent(in) :: number
            integer(c_int), value, intent(in) :: digits
            character(kind=c_char), intent(out) :: text(*)
        end subroutine gcvt

        real(c_double) function strtod(text, rest) bind(c)
            import :: c_char, c_double, c_ptr
            implicit none (type, external)
            character(kind=c_char), intent(in) :: text(*)
            type(c_ptr), intent(out) :: rest
        end function strtod

        subroutine c_exit(status) bind(c, name="exit")
            import :: c_int
            implicit none (type, external)
            integer(c_int), value, intent(in) :: status
        end subroutine c_exit
    end interface

contains

    !> A file that cannot be opened reads as empty, and drops what is written to it.
    type(file_t) function open_file(path, mode)
        character(len=*), intent(in) :: path
        character(len=1), intent(in) :: mode
        character(len=len(path) + 1) :: terminated

        terminated = path
        terminated(len(terminated):) = c_null_char
        open_file%stream = fopen(terminated, [mode, c_null_char])
    end function open_file

    subroutine close_file(file)
        type(file_t), intent(inout) :: file

        if (c_associated(file%stream)) call fclose(file%stream)
        file%stream = c_null_ptr
    end subroutine close_file

    !> Write text, up to its end or its first null character.
    subroutine put(file, text)
        type(file_t), intent(in) :: file
        character(len=*), intent(in) :: text
        integer :: i

        if (.not. c_associated(file%stream)) return
        do i = 1, len(text)
            if (iachar(text(i:i)) == 0) exit
            call fputc(iachar(text(i:i)), file%stream)
        end do
    end subroutine put

    subroutine put_number(file, number)
        type(file_t), intent(in) :: file
        real(c_double), intent(in) :: number
        character(len=32) :: text

        call gcvt(number, 10, text)
        call put(file, text)
    end subroutine put_number

    subroutine end_line(file)
        type(file_t), intent(in) :: file

        call put(file, c_new_line)
    end subroutine end_line

    !> Add a line of a label and numbers. It goes out in one write, so threads and MPI domains can share a file.
    subroutine append_row(path, label, row)
        character(len=*), intent(in) :: path, label
        real(c_double), intent(in) :: row(:)
        type(file_t) :: file
        integer :: k

        file = open_file(path, "a")
        call put(file, label)
        do k = 1, size(row)
            if (k > 1) call put(file, " ")
            call put_number(file, row(k))
        end do
        call end_line(file)
        call close_file(file)
    end subroutine append_row

    !> Read the 20-column real fields of the next line. A blank field is 0.
    subroutine read_fields(file, values)
        type(file_t), intent(in) :: file
        real(c_double), intent(out) :: values(:)
        character(kind=c_char) :: field(21, size(values))
        integer :: column, code, k

        field = " "
        field(21, :) = c_null_char
        column = 0
        do while (c_associated(file%stream))
            code = next_byte(file%stream)
            if (code < 0 .or. code == iachar(c_new_line)) exit
            if (code < iachar(" ")) column = 20 * size(values)
            if (column == 20 * size(values)) cycle
            if (code == iachar("d") .or. code == iachar("D")) code = iachar("e")
            field(mod(column, 20) + 1, column / 20 + 1) = achar(code)
            column = column + 1
        end do
        do k = 1, size(values)
            values(k) = number_in(field(:, k))
        end do
    end subroutine read_fields

    real(c_double) function number_in(field)
        use, intrinsic :: iso_c_binding, only: c_f_pointer
        character(kind=c_char), intent(in), target :: field(21)
        character(kind=c_char), pointer :: unread(:)
        type(c_ptr) :: rest
        integer :: i

        number_in = strtod(field, rest)
        call c_f_pointer(rest, unread, [21])
        do i = 1, 21
            if (iachar(unread(i)) == 0) exit
            if (iachar(unread(i)) /= iachar(" ")) then
                call refuse("a field of the /MAT/USERnn card is not a number. Fields are 20 columns wide.")
            end if
        end do
    end function number_in

    !> End the solver with a message, where going on would give a wrong stress.
    subroutine refuse(reason)
        character(len=*), intent(in) :: reason
        type(file_t) :: standard_error

        standard_error%stream = fdopen(2, ["w", c_null_char])
        call put(standard_error, "radiomat user library: ")
        call put(standard_error, reason)
        call end_line(standard_error)
        call c_exit(2)
    end subroutine refuse

end module c_files
