mod comparison;
mod host;
mod instruments;
mod table;
