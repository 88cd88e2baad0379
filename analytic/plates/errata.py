"""Misprints and traps in Duong and Wang (2007), chapter 3."""

from ...cases.registry import Erratum

FIRST_STAGE = (
    Erratum(
        "Duong and Wang (2007), 3.71-3.73: thermal stresses under a circular patch",
        "All three carry a factor in square brackets. 3.72 lacks (1 + ν_s), and 3.73 has (2 − ν_s) for 2.",
        "With m = (α_s − α_p) ΔT / [2 (1 − ν_p) + (1 − ν_s²) S]: p = E_s S (1 − ν_s) m, "
        "σ_s = −E_s S (1 + ν_s) m and σ_p = 2 E_p m.",
        "For boron on aluminium the printed skin stress, and with it the thermal K, is 21 % low: unsafe.",
    ),
    Erratum(
        "Duong and Wang (2007), 3.6: the patch's stiffness",
        "Right, but its axis 1 runs along the crack, so its ν12 is the minor Poisson ratio.",
        "ν12 there is the major ratio times E_x/E_y. A case takes the major ratio, with axis 1 along the fibres.",
        "Boron's major ratio there raises C_yy from 194 to 356 GPa, and puts the skin's stress 23 % low: unsafe.",
    ),
)
MODE_II = (
    Erratum(
        "Duong and Wang (2007), 3.45: the spring constant in mode II",
        "It uses S, the ratio of the extensional stiffnesses.",
        "S there is G_p t_p / (G_s t_s). The two agree only for an isotropic patch with the skin's Poisson ratio.",
        "For unidirectional boron the long-crack K_II is 2.4 times too low: unsafe.",
    ),
)
LONG_CRACK = (
    Erratum(
        "Duong and Wang (2007), 3.3.4: where a crack counts as long",
        "a is compared with 1/√Λ, which is not a length.",
        "The two upper bounds, 3.22 and 3.31, cross at a = 1/(πΛ).",
        "None in K. It misleads about when the limit applies.",
    ),
)
BRIDGING = (
    Erratum(
        "Duong and Wang (2007), 3.39-3.40: the bridged crack",
        "3.39 omits the pressure on the faces, and 3.40 has a stray equals sign after its integral sign.",
        "The faces carry Λ E_s u_y − σ0, and that equals the finite-part integral.",
        "As printed, the problem has no load.",
    ),
)
