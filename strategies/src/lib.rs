//! The presets, and the settings that a strategy file chooses.
