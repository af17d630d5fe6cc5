mod comparison;
mod host;
mod table;
