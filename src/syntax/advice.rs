//! What to say of a name that means nothing. A constant in its place would often make another
//! model, so the likely meaning comes first.

use super::{catalogue, near_miss};

const TIME: &str = "t time dt t_0 t0";
const NOISE: &str = "dW dB dW_t dB_t W_t B_t dWt dBt";
const LEVEL: &str = "X X_t Xt x_t xt I I_t S_t Y_t Z_t stock inventory level state";
const ORDER: &str = "q Q s S Y Z qty quantity size order order_size amount batch lot";

pub const NO_TIME: &str =
    "nothing may depend on time: the coefficients and costs are functions of the stock level alone";

/// Whether people use `name` for the size or the levels of an order.
pub fn speaks_of_an_order(name: &str) -> bool {
    ORDER.split(' ').any(|word| word == name)
}

/// What was likely meant, where `name` is a usual word for something that is no constant.
fn slip(name: &str, variables: &[&str]) -> Option<&'static str> {
    let among = |words: &str| words.split(' ').any(|word| word == name);
    match variables {
        _ if among(TIME) => Some(NO_TIME),
        _ if among(NOISE) => {
            Some("give the coefficients of dt and dW alone, as `drift` and `diffusion`")
        }
        ["y", "z"] if among(ORDER) || among(LEVEL) || name == "x" => Some(
            "an order raises the stock from y (the s of (s,S)) to z (the S), so its size is z - y; \
             the size of a harvest is y - z",
        ),
        ["x", ..] if among(LEVEL) => Some("the stock level is x"),
        ["x", ..] if among(ORDER) => Some(
            "the stock level is x, and only the ordering cost sees an order, whose size is z - y; \
             a constant goes under [parameters]",
        ),
        _ => None,
    }
}

/// The message and the help for `name`, which is `called` if a bracket follows it.
pub fn unknown(
    name: &str,
    called: bool,
    parameters: &[&str],
    variables: &[&str],
) -> (String, String) {
    if matches!(name, "x" | "y" | "z") {
        let help = match (variables, slip(name, variables)) {
            ([], _) => "this value must be a constant".to_owned(),
            (_, Some(meant)) => format!("this formula is a function of y and z: {meant}"),
            _ => format!("this formula is a function of {}", variables.join(" and ")),
        };
        return (format!("`{name}` cannot be used here"), help);
    }
    if catalogue::is_infinity(name) || name.eq_ignore_ascii_case("nan") {
        let help = "only an end of the domain, or a branch of the ordering cost or of a harvest's \
                    reward, may be infinite";
        return (format!("`{name}` is not a finite number"), help.to_owned());
    }
    // The `cq` of `K + cq`, and the `wt` of `sin(wt)`.
    let mut after_a_parameter = parameters.iter().filter_map(|known| name.strip_prefix(known));
    let meant = slip(name, variables)
        .or_else(|| after_a_parameter.find_map(|rest| slip(rest, variables)))
        .or_else(|| catalogue::unsupported(name).filter(|_| called));
    let base = name.trim_end_matches(char::is_numeric);
    let functions = catalogue::usual_names().filter(|f| called || catalogue::RESERVED.contains(f));
    let near = near_miss(
        name,
        variables.iter().chain(parameters).copied().chain(functions.map(|f| f as &str)),
    );
    let help = match (meant, near) {
        (Some(meant), _) => meant.to_owned(),
        _ if variables.contains(&base) => format!("did you mean `{base}^{}`?", &name[base.len()..]),
        _ if called && matches!(name, "Phi" | "phi" | "varphi" | "N") => {
            "for the normal law write normcdf(u) or normpdf(u)".to_owned()
        }
        (_, Some(near)) if near != name => format!("did you mean `{near}`?"),
        _ if called => {
            let all: Vec<&str> = catalogue::usual_names().collect();
            format!("a constant goes under [parameters]; the functions are {}", all.join(", "))
        }
        _ => {
            let advice =
                "if it is a constant, define it under [parameters]; write a product with `*`";
            match variables {
                ["y", "z"] => format!("{advice}; the size of an order is z - y"),
                ["x", ..] => format!("{advice}; the stock level is x"),
                _ => advice.to_owned(),
            }
        }
    };
    (format!("unknown {} `{name}`", if called { "function" } else { "name" }), help)
}
