!> What the generated laws offer to the hand-written kernels.
module law_interface
    use lane_math, only: dp, lanes
    implicit none (type, external)
    private
    public :: law_t, material_t, group_size

    !> The most elements that the engine passes in one call.
    integer, parameter :: group_size = 128

    abstract interface
        !> The derivatives d1 and d2 of psi_iso by the invariants, in MPa, and an upper bound on its
        !> second derivative along any direction within (+-s1, +-s2).
        pure subroutine vector_law(I1_bar, I2_bar, s1, s2, d1, d2, curvature)
            import :: dp, lanes
            implicit none (type, external)
            real(dp), intent(in) :: I1_bar(lanes), I2_bar(lanes), s1(lanes), s2(lanes)
            real(dp), intent(out) :: d1(lanes), d2(lanes), curvature(lanes)
        end subroutine vector_law

        !> The Cauchy stress of one element, in MPa.
        pure subroutine scalar_law(F, bulk_modulus, sig, I1_bar, I2_bar)
            import :: dp
            implicit none (type, external)
            real(dp), intent(in) :: F(9), bulk_modulus
            real(dp), intent(out) :: sig(6), I1_bar, I2_bar
        end subroutine scalar_law
    end interface

    !> One /MAT/USERnn. It has a vector or a scalar routine, or neither if the number is not in use.
    type :: law_t
        integer :: user_number = 0
        character(len=40) :: name = ""
        !> Cards repeat this number, so that one written for another library is refused.
        integer :: fingerprint = 0
        real(dp) :: shear_modulus_mpa = 0
        logical :: logarithmic_volume = .false.
        !> The largest I1_bar and I2_bar of the data that the law was fitted on.
        real(dp) :: data_range(2) = huge(1.0_dp)
        procedure(vector_law), pointer, nopass :: vector => null()
        procedure(scalar_law), pointer, nopass :: scalar => null()
    end type law_t

    !> What the card says, in the deck's units.
    type :: material_t
        real(dp) :: bulk_modulus, one_mpa, density
    end type material_t

end module law_interface
