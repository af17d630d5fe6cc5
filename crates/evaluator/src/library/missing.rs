//! What to say of a name that is unbound, where thunklab knows more than that.

use thunklab_syntax::Expander;

use crate::{Diagnostic, ErrorKind};

/// The names by which a file starts one of SICP's own evaluators.
const EVALUATOR: [&str; 4] = [
    "driver-loop",
    "setup-environment",
    "the-global-environment",
    "actual-value",
];

/// Improves the report of an unbound variable, and gives its kind.
pub(crate) fn explain_unbound(
    name: &str,
    expander: &Expander,
    report: &mut Diagnostic,
) -> ErrorKind {
    if !report.hints.is_empty() {
        return ErrorKind::UnboundVariable;
    }
    if let Some(library) = expander.promised_by(name) {
        report.message = format!("`{name}` is not in thunklab, though `{library}` has it");
        return ErrorKind::Unsupported;
    }
    if EVALUATOR.contains(&name) {
        report.hints.push(format!(
            "`{name}` belongs to the evaluators that SICP builds, and thunklab is such an evaluator: \
             leave this form out, and write the inputs as ordinary forms. Give `-s need` for the \
             lazy one of section 4.2, or `-s lazy-lists` for that of 4.2.3; the default is that of 4.1"
        ));
    } else if let Some(import) = expander.import_for(name) {
        report.hints.push(format!("`{import}` defines it"));
    }
    ErrorKind::UnboundVariable
}
