//! Record types, as R7RS, MIT Scheme and Racket define them.

use rustc_hash::FxHashSet;

use super::Expander;
use super::body::Body;
use super::form::{Form, Identifier};
use super::keywords::Use;
use crate::error::{Result, left_out};
use crate::{Datum, DatumKind, Dialect, Expr, Name, Surface};

/// What a record definition names.
struct Record<'a> {
    name: &'a Identifier,
    /// The variable that holds the type.
    descriptor: Identifier,
    /// Printing and `equal?` look at its fields.
    transparent: bool,
    is_prefab: bool,
    fields: Vec<&'a Form>,
    constructors: Vec<(Identifier, Vec<&'a Form>)>,
    predicate: Option<Identifier>,
    accessors: Vec<(Identifier, &'a Form)>,
    modifiers: Vec<(Identifier, &'a Form)>,
}

pub(super) fn define_record_type(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let (header, constructor, predicate) = (&form.parts[0], &form.parts[1], &form.parts[2]);
    let name = match header.list() {
        Some([name]) => form.name(name)?,
        Some([_, parent, ..]) => {
            return Err(left_out("record inheritance and options are", parent.span));
        }
        _ => form.name(header)?,
    };
    let mut record = Record::new(name, name.clone());
    for specification in &form.parts[3..] {
        let (field, procedures) = match specification.list() {
            None => (specification, &[][..]),
            Some([field, procedures @ ..]) if procedures.len() <= 2 => (field, procedures),
            Some(_) => return Err(form.expected("`(field accessor modifier)`", specification)),
        };
        record.fields.push(field);
        for (procedure, kind) in procedures
            .iter()
            .zip([&mut record.accessors, &mut record.modifiers])
        {
            kind.push((form.name(procedure)?.clone(), field));
        }
    }
    if let Some([name, fields @ ..]) = constructor.list() {
        record
            .constructors
            .push((form.name(name)?.clone(), fields.iter().collect()));
    } else if !constructor.is_false() {
        record.construct_all(form.name(constructor)?.clone());
    }
    if !predicate.is_false() {
        record.predicate = Some(form.name(predicate)?.clone());
    }
    record.define(x, form, body)
}

/// MIT Scheme's `define-structure`.
pub(super) fn define_structure(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let (name, options) = match form.parts[0].list() {
        Some([name, options @ ..]) => (form.name(name)?, options),
        _ => (form.name(&form.parts[0])?, &[][..]),
    };
    let text = &name.name;
    let mut record = Record::new(name, name.derived(&format!("rtd:{text}")));
    record.fields = form.parts[1..].iter().map(first_or_itself).collect();
    record.predicate = Some(name.derived(&format!("{text}?")));
    let has_defaults = form.parts[1..]
        .iter()
        .any(|field| field.spine().0.len() > 1);
    let mut prefix = format!("{text}-");
    for option in options {
        match option.tagged() {
            Some(("constructor", [name])) => {
                record.construct_all(form.name(name)?.clone());
            }
            Some(("constructor", [name, fields])) => {
                let fields = form.list(fields, "a list of fields")?;
                if has_defaults && fields.len() < record.fields.len() {
                    return Err(left_out("default values of fields are", option.span));
                }
                record
                    .constructors
                    .push((form.name(name)?.clone(), fields.iter().collect()));
            }
            Some(("conc-name", [none])) if none.is_false() => prefix.clear(),
            Some(("conc-name", [start])) => prefix = form.name(start)?.name.to_string(),
            Some(("predicate", [none])) if none.is_false() => record.predicate = None,
            Some(("predicate", [name])) => record.predicate = Some(form.name(name)?.clone()),
            Some(("copier", [none])) if none.is_false() => {}
            _ => return Err(unknown_option(option)),
        }
    }
    if record.constructors.is_empty() {
        record.construct_all(name.derived(&format!("make-{text}")));
    }
    record.name_procedures(form, &prefix)?;
    record.define(x, form, body)
}

/// Racket's `struct` and `define-struct`, which differ in the constructor's name.
pub(super) fn racket_struct(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    if form.parts[0].list().is_some() || form.parts[1].identifier().is_some() {
        return Err(left_out("structure inheritance is", form.span));
    }
    let known = |option: &&Form| {
        matches!(
            option.word(),
            Some("#:transparent" | "#:mutable" | "#:prefab")
        )
    };
    let fields = form.list(&form.parts[1], "a list of fields")?;
    let mut options = fields
        .iter()
        .flat_map(field_options)
        .chain(&form.parts[2..]);
    if let Some(option) = options.find(|option| !known(option)) {
        return Err(unknown_option(option));
    }
    let name = form.name(&form.parts[0])?;
    let text = &name.name;
    let mut record = Record::new(name, name.derived(&format!("struct:{text}")));
    record.fields = fields.iter().map(first_or_itself).collect();
    record.predicate = Some(name.derived(&format!("{text}?")));
    record.transparent = form.parts[2..]
        .iter()
        .any(|option| option.word() != Some("#:mutable"));
    record.is_prefab = form.parts[2..]
        .iter()
        .any(|it| it.word() == Some("#:prefab"));
    record.construct_all(name.clone());
    if form.keyword.name == "define-struct" {
        record.construct_all(name.derived(&format!("make-{text}")));
    }
    record.name_procedures(form, &format!("{text}-"))?;
    // Older Schemes have a `define-struct` too, whose fields are all mutable.
    if form.keyword.name == "struct" || x.dialect == Dialect::Racket {
        let is_mutable = |options: &[Form]| options.iter().any(|it| it.word() == Some("#:mutable"));
        let all = is_mutable(&form.parts[2..]);
        let mut kept = fields
            .iter()
            .map(|field| all || is_mutable(field_options(field)));
        record.modifiers.retain(|_| kept.next() == Some(true));
    }
    record.define(x, form, body)?;
    if x.scopes.level() == 0 {
        x.globals
            .note_structure(name, x.module, record.names().collect());
    }
    Ok(())
}

fn field_options(field: &Form) -> &[Form] {
    field.spine().0.get(1..).unwrap_or_default()
}

pub(super) fn resembles_struct(parts: &[Form]) -> bool {
    let is_option = |part: &Form| part.word().is_some_and(|word| word.starts_with("#:"));
    parts[0].identifier().is_some()
        && parts[1].list().is_some()
        && parts.get(2).is_none_or(is_option)
}

fn first_or_itself(form: &Form) -> &Form {
    form.spine().0.first().unwrap_or(form)
}

fn unknown_option(option: &Form) -> crate::SyntaxError {
    left_out(&format!("the option `{}` is", option.brief()), option.span)
}

impl<'a> Record<'a> {
    fn new(name: &'a Identifier, descriptor: Identifier) -> Self {
        Record {
            name,
            descriptor,
            transparent: false,
            is_prefab: false,
            fields: Vec::new(),
            constructors: Vec::new(),
            predicate: None,
            accessors: Vec::new(),
            modifiers: Vec::new(),
        }
    }

    /// All that it defines.
    fn names(&self) -> impl Iterator<Item = Name> {
        let procedures = self.accessors.iter().chain(&self.modifiers).map(|it| &it.0);
        let constructors = self.constructors.iter().map(|it| &it.0);
        let others = self.predicate.iter().chain([&self.descriptor]);
        procedures
            .chain(constructors)
            .chain(others)
            .map(|it| it.name.clone())
    }

    /// Adds a constructor that takes every field.
    fn construct_all(&mut self, name: Identifier) {
        self.constructors.push((name, self.fields.clone()));
    }

    /// Gives each field the accessor `PREFIXfield` and the modifier `set-PREFIXfield!`.
    fn name_procedures(&mut self, form: &Use, prefix: &str) -> Result<()> {
        for &field in &self.fields {
            let text = &form.name(field)?.name;
            self.accessors
                .push((self.name.derived(&format!("{prefix}{text}")), field));
            self.modifiers
                .push((self.name.derived(&format!("set-{prefix}{text}!")), field));
        }
        Ok(())
    }

    fn check_fields(&self, form: &Use) -> Result<()> {
        let fields = distinct(form, &self.fields)?;
        for (_, taken) in &self.constructors {
            distinct(form, taken)?;
            if let Some(unknown) = taken
                .iter()
                .find(|field| field.word().is_none_or(|word| !fields.contains(word)))
            {
                return Err(form.malformed(
                    &format!("`{}` is not one of the fields", unknown.brief()),
                    unknown.span,
                ));
            }
        }
        Ok(())
    }

    fn define(&self, x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
        self.check_fields(form)?;
        let at = form.at();
        let list = |fields: &[&Form]| {
            at.constant(DatumKind::List(
                fields
                    .iter()
                    .map(|field| field.datum())
                    .collect::<Vec<Datum>>()
                    .into(),
            ))
        };
        let descriptor = x.declare(&self.descriptor, form.span, body)?;
        let mut operands = vec![at.symbol(&self.name.name), list(&self.fields)];
        let made = if self.is_prefab {
            at.library("%prefab-type", operands)
        } else {
            operands.extend(self.transparent.then(|| at.boolean(true)));
            at.library("%make-record-type", operands)
        };
        body.push(descriptor.fill(made.standing_for(Surface::Record), at));
        let mut define = |name: &Identifier, maker: &'static str, detail: Option<Expr>| {
            let operands = [descriptor.reference(at), at.symbol(&name.name)]
                .into_iter()
                .chain(detail);
            let target = x.declare(name, form.span, body)?;
            let made = at.library(maker, operands.collect());
            body.push(target.fill(made.standing_for(Surface::Record), at));
            Ok(())
        };
        for (procedures, maker) in [
            (&self.accessors, "%record-accessor"),
            (&self.modifiers, "%record-modifier"),
        ] {
            for (name, field) in procedures {
                define(name, maker, Some(at.symbol(&form.name(field)?.name)))?;
            }
        }
        if let Some(name) = &self.predicate {
            define(name, "%record-predicate", None)?;
        }
        // Last, since a constructor may take over the type's own name.
        self.constructors
            .iter()
            .try_for_each(|(name, fields)| define(name, "%record-constructor", Some(list(fields))))
    }
}

fn distinct(form: &Use, fields: &[&Form]) -> Result<FxHashSet<Name>> {
    let mut names = FxHashSet::default();
    for field in fields {
        let name = &form.name(field)?.name;
        if !names.insert(name.clone()) {
            return Err(form.malformed(&format!("the field `{name}` is named twice"), field.span));
        }
    }
    Ok(names)
}
