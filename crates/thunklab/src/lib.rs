//! A workbench for studying evaluation strategies.
