"""How pdfLaTeX sets characters beyond ASCII, with no package."""

# ruff: noqa: RUF001


def _commands(characters: str, names: str, form: str) -> dict[str, str]:
    return {character: form % name for character, name in zip(characters, names.split(), strict=True)}


ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    **_commands("\\~^<>|", "backslash asciitilde asciicircum less greater bar", r"\text%s{}"),
    '"': r"\texttt{\char34}",
}
ABOVE = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv", strict=True))
BELOW = {"\u0323": "d", "\u0326": "textcommabelow", "\u0327": "c", "\u0331": "b"}
# Text accents do not stack, so one above another is set as mathematics.
STACKED = _commands("`'^~=u.\"v", "grave acute hat tilde bar breve dot ddot check", "%s")
OGONEK = "\u0328"
# Vietnamese horn and hook, which no standard font has.
BESIDE = {"\u031b": "'", "\u0309": r"\textsuperscript{?}"}

LETTERS = {
    **_commands("ŁłØøÆæŒœßıȷ", "L l O o AE ae OE oe ss i j", r"\%s{}"),
    **_commands("ÐðÞþĐđŊŋ", "DH dh TH th DJ dj NG ng", r"{\fontencoding{T1}\selectfont\%s}"),
    "ħ": r"$\hbar$",
    **_commands(
        "αβγδεϵζηθϑικλμνξπϖρϱσςτυφϕχψω",
        "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi varpi rho "
        "varrho sigma varsigma tau upsilon varphi phi chi psi omega",
        r"$\%s$",
    ),
    **_commands("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega", r"$\%s$"),
    **_commands("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "A B E Z H I K M N O P T X $o$", "%s"),
}
SIGNS = {
    **_commands(
        "≤≥⩽⩾≠≈≡∼≃≅∝≪≫≺≻", "leq geq leq geq neq approx equiv sim simeq cong propto ll gg prec succ", r"${\%s}$"
    ),
    **_commands("×÷±∓·⋅∗∘•⊕⊗⋆", "times div pm mp cdot cdot ast circ bullet oplus otimes star", r"${\%s}$"),
    **_commands("∨∧¬∀∃⊤⊥⊢⊨", "vee wedge neg forall exists top bot vdash models", r"${\%s}$"),
    **_commands("∈∉∋⊂⊃⊆⊇∪∩∖∅", "in notin ni subset supset subseteq supseteq cup cap setminus emptyset", r"${\%s}$"),
    **_commands("→←↔↑↓↦", "to gets leftrightarrow uparrow downarrow mapsto", r"${\%s}$"),
    **_commands("⇒⇐⇔", "Rightarrow Leftarrow Leftrightarrow", r"${\%s}$"),
    **_commands("∞∂∇∆√∑∏∫ℓℵ∣∥", "infty partial nabla Delta surd sum prod int ell aleph mid parallel", r"${\%s}$"),
    **_commands("⟨⟩⌊⌋⌈⌉†‡", "langle rangle lfloor rfloor lceil rceil dagger ddagger", r"${\%s}$"),
    **_commands("–—‘’“”", "endash emdash quoteleft quoteright quotedblleft quotedblright", r"\text%s{}"),
    **_commands(
        "¡¿…§¶£€©®",
        "exclamdown questiondown ellipsis section paragraph sterling euro copyright registered",
        r"\text%s{}",
    ),
    **_commands("«»„", "guillemotleft guillemotright quotedblbase", r"{\fontencoding{T1}\selectfont\%s}"),
    "−": "$-$",
    "°": r"$^\circ$",
    "′": "$'$",
    "⁄": "/",
    "‐": "{-}",
}

_CYRILLIC = _commands(
    "абвгґдђеєжзиіјклљмнњопрстћуфхцчџшщъыьэюя",
    "a b v g g d dj e ye zh z i i j k l lj m n nj o p r s t c u f kh ts ch dz sh shch '' y ' e yu ya",
    "%s",
)
TRANSLITERATED = _CYRILLIC | {letter.upper(): latin.capitalize() for letter, latin in _CYRILLIC.items()}
