!> What the generated laws offer to the hand-written kernels.
module law_interface
    use lane_math, only: dp, lanes
    implicit none (type, external)
    private
    public :: elastic_t, viscous_t, law_t, material_t, column_t, group_size

    !> The most elements that the engine passes in one call.
    integer, parameter :: group_size = 128

    !> What a kernel and an elastic law tell each other. Stress and energy are in MPa.
    type :: elastic_t
        real(dp), dimension(lanes) :: I1_bar, I2_bar, J, inverse_J
        !> The derivatives of psi_iso by the invariants and of psi_vol by J.
        real(dp), dimension(lanes) :: d1, d2, mean
        !> An upper bound on rho0 c**2 for the fastest wave. docs/sound-speed.md derives it.
        real(dp), dimension(lanes) :: modulus
        !> Only with Mullins softening: the largest psi_iso so far, and the energy that this step lost.
        real(dp), dimension(lanes) :: W_max, lost
    end type elastic_t

    !> The same for Maxwell branches, which add to all but C_bar. Tensors run xx, yy, zz, xy, yz, zx.
    type :: viscous_t
        !> The Kirchhoff stress is dev(F_bar S F_bar^T).
        real(dp), dimension(lanes, 6) :: C_bar, S
        real(dp), dimension(lanes) :: modulus, lost
    end type viscous_t

    !> One of the engine's arrays.
    type :: column_t
        real(dp), pointer, contiguous :: of(:) => null()
    end type column_t

    abstract interface
        !> The elastic law, its softening and the volume term, with the bulk modulus in MPa.
        pure subroutine vector_law(x, bulk_modulus)
            import :: dp, elastic_t
            implicit none (type, external)
            type(elastic_t), intent(inout) :: x
            real(dp), intent(in) :: bulk_modulus
        end subroutine vector_law

        !> One step of all Maxwell branches. `state` holds Ci - 1 of each, for the first m lanes.
        pure subroutine viscous_law(x, dt_ms, m, state)
            import :: dp, viscous_t
            implicit none (type, external)
            type(viscous_t), intent(inout) :: x
            real(dp), intent(in) :: dt_ms
            integer, intent(in) :: m
            real(dp), intent(inout) :: state(:, :)
        end subroutine viscous_law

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
        !> At rest, before any branch has relaxed.
        real(dp) :: shear_modulus_mpa = 0
        !> With any, the first is W_max, the second the strain of the last step, and the rest the branches'.
        integer :: state_variables = 0
        logical :: softens = .false.
        !> The largest I1_bar and I2_bar of the data that the law was fitted on.
        real(dp) :: data_range(2) = huge(1.0_dp)
        !> That data covers the states where a (I1_bar - 3) + b (I2_bar - 3) <= 1 for each column (a, b).
        real(dp), pointer, contiguous :: edges(:, :) => null()
        procedure(vector_law), pointer, nopass :: vector => null()
        procedure(scalar_law), pointer, nopass :: scalar => null()
        procedure(viscous_law), pointer, nopass :: viscous => null()
    end type law_t

    !> What the card says, in the deck's units.
    type :: material_t
        real(dp) :: bulk_modulus, one_mpa, density
    end type material_t

end module law_interface
