//! Greek letters and their spelled names.

const LETTERS: [(char, &str); 24] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "epsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('ο', "omicron"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "phi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
];

/// The letter that `name` spells: `mu` is μ and `Delta` is Δ.
pub fn letter(name: &str) -> Option<char> {
    let (letter, _) = LETTERS.iter().find(|(_, spelled)| spelled.eq_ignore_ascii_case(name))?;
    if name.starts_with(char::is_uppercase) { letter.to_uppercase().next() } else { Some(*letter) }
}

/// `word` with each Greek letter spelled out.
pub fn spell(word: &[char]) -> String {
    let mut spelled = String::with_capacity(word.len());
    for &c in word {
        if c.is_ascii() {
            spelled.push(c);
            continue;
        }
        let lower = c.to_lowercase().next().unwrap_or(c);
        match LETTERS.iter().find(|(letter, _)| *letter == lower) {
            Some((_, name)) if lower == c => spelled.push_str(name),
            Some((_, name)) => spelled.push_str(&(name[..1].to_uppercase() + &name[1..])),
            None => spelled.push(c),
        }
    }
    spelled
}
