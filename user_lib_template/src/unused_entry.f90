!> The solver looks up every one of these, and calls them only for features that this library lacks.
module unused_entry
    use c_files, only: refuse
    implicit none (type, external)
    private
    public :: st_lecg, st_lecguser, st_riniuser, st_siniusr, eng_ruser, eng_suser
    public :: st_lecm, eng_sigeps, eng_sigepsc
    public :: st_lecr, eng_flaw, eng_flawc
    public :: st_lecsen, st_userwis, st_userwis_ini, eng_userint, eng_get_uintbuf_var, eng_userwi
    public :: eng_user_sens

    character(len=*), parameter :: no_elements = "it has no user properties or elements."
    character(len=*), parameter :: no_old_laws = "its laws are /MAT/USER01 to /MAT/USER99, not LAW29 to LAW31."
    character(len=*), parameter :: no_failure = "it has no user failure criteria."
    character(len=*), parameter :: no_others = "it has no user sensors, interfaces or windows."

contains

    subroutine st_lecg() bind(c, name="st_lecg_")
        call refuse(no_elements)
    end subroutine st_lecg

    subroutine st_lecguser() bind(c, name="st_lecguser_")
        call refuse(no_elements)
    end subroutine st_lecguser

    subroutine st_riniuser() bind(c, name="st_riniuser_")
        call refuse(no_elements)
    end subroutine st_riniuser

    subroutine st_siniusr() bind(c, name="st_siniusr_")
        call refuse(no_elements)
    end subroutine st_siniusr

    subroutine eng_ruser() bind(c, name="eng_ruser_")
        call refuse(no_elements)
    end subroutine eng_ruser

    subroutine eng_suser() bind(c, name="eng_suser_")
        call refuse(no_elements)
    end subroutine eng_suser

    subroutine st_lecm() bind(c, name="st_lecm_")
        call refuse(no_old_laws)
    end subroutine st_lecm

    subroutine eng_sigeps() bind(c, name="eng_sigeps_")
        call refuse(no_old_laws)
    end subroutine eng_sigeps

    subroutine eng_sigepsc() bind(c, name="eng_sigepsc_")
        call refuse(no_old_laws)
    end subroutine eng_sigepsc

    subroutine st_lecr() bind(c, name="st_lecr_")
        call refuse(no_failure)
    end subroutine st_lecr

    subroutine eng_flaw() bind(c, name="eng_flaw_")
        call refuse(no_failure)
    end subroutine eng_flaw

    subroutine eng_flawc() bind(c, name="eng_flawc_")
        call refuse(no_failure)
    end subroutine eng_flawc

    subroutine st_lecsen() bind(c, name="st_lecsen_")
        call refuse(no_others)
    end subroutine st_lecsen

    subroutine st_userwis() bind(c, name="st_userwis_")
        call refuse(no_others)
    end subroutine st_userwis

    subroutine st_userwis_ini() bind(c, name="st_userwis_ini_")
        call refuse(no_others)
    end subroutine st_userwis_ini

    subroutine eng_userint() bind(c, name="eng_userint_")
        call refuse(no_others)
    end subroutine eng_userint

    subroutine eng_get_uintbuf_var() bind(c, name="eng_get_uintbuf_var_")
        call refuse(no_others)
    end subroutine eng_get_uintbuf_var

    subroutine eng_userwi() bind(c, name="eng_userwi_")
        call refuse(no_others)
    end subroutine eng_userwi

    subroutine eng_user_sens() bind(c, name="eng_user_sens_")
        call refuse(no_others)
    end subroutine eng_user_sens

end module unused_entry
