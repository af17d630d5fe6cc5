mod comparison;
mod host;
