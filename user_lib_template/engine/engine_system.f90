!> What the engine needs of the operating system: shared libraries, and files that survive a crash.
module engine_system
    use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_f_pointer, c_funptr, c_int, &
                                           c_null_char, c_ptr, c_size_t
    use, intrinsic :: iso_fortran_env, only: error_unit, int64
    implicit none(type, external)
    private
    public :: commit_file, entry_point, fail, open_library, open_scratch, sync_file

    character(*), parameter :: scratch = "builtin_scratch.part"
    integer(c_int), parameter :: rtld_now = 2

    ! C strings have no other form.
    ! allow(assumed-size)
    interface
        type(c_ptr) function dlopen(path, mode) bind(c)
            import :: c_char, c_int, c_ptr
            implicit none(type, external)
            character(kind=c_char), intent(in) :: path(*)
            integer(c_int), value :: mode
        end function dlopen

        type(c_funptr) function dlsym(handle, name) bind(c)
            import :: c_char, c_funptr, c_ptr
            implicit none(type, external)
            type(c_ptr), value :: handle
            character(kind=c_char), intent(in) :: name(*)
        end function dlsym

        type(c_ptr) function dlerror() bind(c)
            import :: c_ptr
            implicit none(type, external)
        end function dlerror

        integer(c_size_t) function strlen(text) bind(c)
            import :: c_ptr, c_size_t
            implicit none(type, external)
            type(c_ptr), value :: text
        end function strlen

        integer(c_int) function c_rename(old, new) bind(c, name="rename")
            import :: c_char, c_int
            implicit none(type, external)
            character(kind=c_char), intent(in) :: old(*), new(*)
        end function c_rename

        type(c_ptr) function fopen(path, mode) bind(c)
            import :: c_char, c_ptr
            implicit none(type, external)
            character(kind=c_char), intent(in) :: path(*), mode(*)
        end function fopen

        integer(c_int) function fileno(file) bind(c)
            import :: c_int, c_ptr
            implicit none(type, external)
            type(c_ptr), value :: file
        end function fileno

        integer(c_int) function fsync(descriptor) bind(c)
            import :: c_int
            implicit none(type, external)
            integer(c_int), value :: descriptor
        end function fsync

        integer(c_int) function fclose(file) bind(c)
            import :: c_int, c_ptr
            implicit none(type, external)
            type(c_ptr), value :: file
        end function fclose
    end interface

contains

    subroutine fail(message)
        character(*), intent(in) :: message

        write (error_unit, "(2a)") "builtin: error: ", message
        stop 1, quiet = .true.
    end subroutine fail

    type(c_ptr) function open_library(path) result(handle)
        character(*), intent(in) :: path
        character(kind=c_char), pointer :: reason(:)
        type(c_ptr) :: text

        handle = dlopen(path//c_null_char, rtld_now)
        if (c_associated(handle)) return
        text = dlerror()
        call c_f_pointer(text, reason, [strlen(text)])
        call fail("the library did not load: "//transfer(reason, repeat(" ", size(reason))))
    end function open_library

    type(c_funptr) function entry_point(handle, name)
        type(c_ptr), intent(in) :: handle
        character(*), intent(in) :: name

        entry_point = dlsym(handle, name//c_null_char)
        if (.not. c_associated(entry_point)) call fail("the library has no entry point "//name)
    end function entry_point

    !> Open a file that gets its name only from commit_file.
    integer function open_scratch(form) result(unit)
        character(*), intent(in) :: form

        open (newunit=unit, file=scratch, access="stream", form=form, status="replace", action="write")
    end function open_scratch

    subroutine commit_file(unit, path, durable)
        integer, intent(in) :: unit
        character(*), intent(in) :: path
        logical, intent(in) :: durable
        integer(int64) :: position, written

        inquire (unit, pos=position)
        close (unit)
        ! The runtime can lose the error of a buffered write, but the size shows it.
        inquire (file=scratch, size=written)
        if (written /= position - 1) call fail("cannot write "//path//". The disk may be full")
        if (durable) call sync_file(scratch)
        if (c_rename(scratch//c_null_char, path//c_null_char) /= 0) call fail("cannot write "//path)
    end subroutine commit_file

    subroutine sync_file(path)
        character(*), intent(in) :: path
        type(c_ptr) :: file
        integer(c_int) :: ignored

        file = fopen(path//c_null_char, "r"//c_null_char)
        if (.not. c_associated(file)) call fail("cannot open "//path)
        ! Some network file systems refuse fsync, and that is no reason to end a run.
        ignored = fsync(fileno(file))
        ignored = fclose(file)
    end subroutine sync_file

end module engine_system
