fn main() -> std::process::ExitCode {
    thunklab::cli::main(thunklab::Catalog::default())
}
