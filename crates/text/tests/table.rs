use thunklab_text::table::{Cell, Column, Format, Table};
use thunklab_text::{Screen, escape};
use unicode_width::UnicodeWidthStr;

fn holding(cell: Cell) -> Table {
    let mut table = Table::new([Column::left("value"), Column::right("calls")]);
    table.push([cell, 7.into()]);
    table
}

#[test]
fn each_format_has_its_layout() {
    let table = holding(Cell::code("(1 2)"));
    assert_eq!(
        table.text(Screen::default()),
        "value  calls\n────────────\n(1 2)      7\n"
    );
    assert_eq!(
        table.markdown(),
        "| value | calls |\n|---|--:|\n| `(1 2)` | 7 |\n"
    );
    assert_eq!(table.csv(), "value,calls\n(1 2),7\n");
    assert!(
        table
            .latex()
            .contains("\\midrule\n\\texttt{(1 2)} & 7 \\\\\n\\bottomrule")
    );
}

#[test]
fn control_characters_reach_no_format() {
    let table = holding(Cell::code("a\x1b[2J\r\x08\u{9b}\u{202e}b")).titled("\x1b[H");
    for format in [Format::Text, Format::Markdown, Format::Csv, Format::Latex] {
        let page = table.render(format, Screen::default());
        assert!(
            !page.contains(['\x1b', '\r', '\x08', '\u{9b}', '\u{202e}']),
            "{page:?}"
        );
        assert!(page.contains("x1b;"), "{page:?}");
    }
}

#[test]
fn markup_and_formulas_stay_text() {
    assert_eq!(
        escape::markdown("<b>*a*|[x](y) memo_hits"),
        r"&lt;b&gt;\*a\*\|\[x\](y) memo_hits"
    );
    assert_eq!(escape::markdown_code("`a|b"), r"`` `a\|b ``");
    assert_eq!(
        escape::latex(r"\input{x} 5% --"),
        r"\textbackslash{}input\{x\} 5\% -{}-"
    );
    assert_eq!(escape::latex("é中"), "é{[}U+4E2D{]}");
    for formula in ["=1+1", "+A1", "-1+1", "@SUM(A1)", " =1"] {
        assert_eq!(escape::csv(formula), format!("'{formula}"));
    }
    assert_eq!(escape::csv("-2.5"), "-2.5");
}

#[test]
fn a_long_value_is_cut_and_the_rest_is_counted() {
    let table = holding(Cell::code("#".repeat(1000)));
    let page = table.text(Screen::default());
    let cut = 1000 - page.matches('#').count();
    assert!(
        cut > 0 && page.contains(&format!("… {cut} more characters")),
        "{page}"
    );
    let whole = table.text(Screen {
        full: true,
        ..Screen::default()
    });
    assert_eq!(whole.matches('#').count(), 1000);
}

#[test]
fn a_wide_table_comes_in_parts_that_fit_and_lose_nothing() {
    let numbers = || (0..12).map(|column| 1_000_000_000 + column);
    let columns = numbers().map(|_| Column::right("n"));
    let mut table = Table::new([Column::left("case")].into_iter().chain(columns));
    table.push(
        [Cell::from("惰性求值 ".repeat(9))]
            .into_iter()
            .chain(numbers().map(Cell::from)),
    );
    for width in [40, 80, 120] {
        let page = table.text(Screen {
            width,
            ..Screen::default()
        });
        assert!(page.lines().all(|line| line.width() <= width), "{page}");
        assert!(numbers().all(|number| page.contains(&number.to_string())));
    }
}

#[test]
fn a_strategys_name_breaks_before_a_setting() {
    let name = "call-by-value-result+order=right-to-left+scope=dynamic+declarations=honor";
    let mut table = Table::new([
        Column::left("strategy"),
        Column::left("value"),
        Column::left(name),
    ]);
    table.push([name.into(), Cell::code("x ".repeat(30)), 7.into()]);
    for width in 40..100 {
        let page = table.text(Screen {
            width,
            ..Screen::default()
        });
        for piece in [
            "call-by-value-result",
            "+order=right-to-left",
            "+scope=dynamic",
            "+declarations=honor",
        ] {
            assert!(page.matches(piece).count() >= 2, "{piece} in\n{page}");
        }
    }
}
