//! The six strategy files that are built in.

pub(crate) struct Preset {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub text: &'static str,
}

macro_rules! preset {
    ($name:literal $(, $alias:literal)*) => {
        Preset {
            name: $name,
            aliases: &[$($alias),*],
            text: include_str!(concat!("../", $name, ".toml")),
        }
    };
}

pub(crate) const PRESETS: [Preset; 6] = [
    preset!("applicative", "value", "call-by-value"),
    preset!("call-by-name", "name", "normal-order"),
    preset!("call-by-need", "need"),
    preset!("dynamic-scope", "dynamic"),
    preset!("per-parameter", "declared"),
    preset!("lazy-lists"),
];

pub(crate) fn find(name: &str) -> Option<&'static Preset> {
    PRESETS
        .iter()
        .find(|preset| preset.name == name || preset.aliases.contains(&name))
}

/// The other names that a preset answers to.
pub fn aliases(name: &str) -> &'static [&'static str] {
    find(name).map_or(&[], |preset| preset.aliases)
}
