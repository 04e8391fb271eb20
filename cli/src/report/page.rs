//! The HTML. Every method takes plain text and escapes it.

use crate::console::counted;
use crate::plot::Figure;
use crate::plot::text::Escaped;

const STYLE: &str = include_str!("page.css");
/// Should anything slip through unescaped, it can neither run nor fetch.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
/// Further warnings are folded away, so that the figures stay in sight.
const OPEN_WARNINGS: usize = 8;
const MOST_ROWS: usize = 2000;

#[derive(Default)]
pub struct Page {
    body: String,
    figures: usize,
}

impl Page {
    pub fn heading(&mut self, text: &str) {
        self.body += &element("h2", text);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.body += &element("p", text);
    }

    pub fn footer(&mut self, text: &str) {
        self.body += &element("footer", text);
    }

    pub fn warnings(&mut self, warnings: &[String]) {
        if warnings.is_empty() {
            return self.paragraph("There were no warnings.");
        }
        let list = |warnings: &[String]| {
            let items = warnings
                .iter()
                .take(MOST_ROWS)
                .map(|it| element("li", &sentence(it)));
            format!(
                "<ul>\n{}</ul>\n{}",
                items.collect::<String>(),
                left_out(warnings.len(), "summary.json")
            )
        };
        let (first, rest) = warnings.split_at(warnings.len().min(OPEN_WARNINGS));
        let title = element("strong", &counted(warnings.len(), "warning"));
        self.body += &format!("<aside>{title}{}", list(first));
        if !rest.is_empty() {
            self.body += &folded(&format!("{} more", rest.len()), &list(rest));
        }
        self.body += "</aside>\n";
    }

    pub fn key_figures(&mut self, entries: &[(&str, String)]) {
        let entry = |(name, value): &(&str, String)| {
            format!("<div>{}{}</div>", element("dt", name), element("dd", value))
        };
        self.body += &format!(
            "<dl>{}</dl>\n",
            entries.iter().map(entry).collect::<String>()
        );
    }

    pub fn glossary<'a>(&mut self, entries: impl Iterator<Item = (String, &'a str)>) {
        let row = |(name, meaning): (String, &str)| {
            format!(
                "<tr>{}{}</tr>\n",
                element("th", &name),
                element("td", &sentence(meaning))
            )
        };
        self.body += &format!(
            "<table class=\"glossary\">\n<tbody>\n{}</tbody></table>\n",
            entries.map(row).collect::<String>()
        );
    }

    /// One numbered figure, which a printer may break between its pictures.
    pub fn figure(&mut self, pictures: &[Figure], title: &str, caption: &str) {
        self.figures += 1;
        let title = element("b", &format!("Figure {}. {title}.", self.figures));
        self.body += "<figure>\n";
        self.body.extend(pictures.iter().map(Figure::to_string));
        self.body += &format!(
            "<figcaption>{title}{}</figcaption>\n</figure>\n",
            Escaped(caption)
        );
    }

    /// Folded away until it is asked for.
    pub fn table<const N: usize>(
        &mut self,
        title: &str,
        header: [&str; N],
        mut rows: impl Iterator<Item = [String; N]>,
    ) {
        let row = |tag, cells: [&str; N]| {
            format!(
                "<tr>{}</tr>\n",
                cells
                    .map(|cell| format!("<{tag}>{}</{tag}>", Escaped(cell)))
                    .concat()
            )
        };
        let shown = rows.by_ref().take(MOST_ROWS);
        let body: String = shown
            .map(|cells| row("td", cells.each_ref().map(String::as_str)))
            .collect();
        let more = left_out(MOST_ROWS + rows.count(), "features.csv or summary.json");
        let header = row("th", header);
        self.body += &folded(
            title,
            &format!("<table>\n<thead>{header}</thead>\n<tbody>\n{body}</tbody></table>\n{more}"),
        );
    }

    pub fn html(&self, title: &str) -> String {
        let (title, body) = (Escaped(title), &self.body);
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta http-equiv="Content-Security-Policy" content="{POLICY}"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<title>spadec: {title}</title>
<style>
{STYLE}</style>
</head>
<body>
<header><p>spadec · spatial process decomposition</p><h1>{title}</h1></header>
{body}</body>
</html>
"#
        )
    }
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", Escaped(text))
}

fn folded(title: &str, html: &str) -> String {
    format!("<details>{}{html}</details>\n", element("summary", title))
}

fn left_out(rows: usize, place: &str) -> String {
    match rows.saturating_sub(MOST_ROWS) {
        0 => String::new(),
        rest => element("p", &format!("The other {rest} are in {place}.")),
    }
}

/// Warnings are worded to follow "warning: ".
fn sentence(warning: &str) -> String {
    let mut chars = warning.chars();
    let first = chars.next().map(|c| c.to_ascii_uppercase());
    first
        .into_iter()
        .chain(chars)
        .chain((!warning.ends_with('.')).then_some('.'))
        .collect()
}
