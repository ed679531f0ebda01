//! The columns of an SQLite table, from the `CREATE TABLE` statement that the file keeps.

/// SQLite allows 2,000 columns, and each takes far less than this over 2,000.
const LONGEST_STATEMENT: usize = 1 << 20;
const CONSTRAINTS: [&str; 5] = ["CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN"];

pub struct Column {
    pub name: String,
    /// Whether it is the row's id, which is stored apart from the other values.
    pub is_row_id: bool,
    /// What rows have that are older than the column.
    pub default: Option<String>,
    is_integer: bool,
}

struct Token {
    text: String,
    is_quoted: bool,
}

impl Token {
    fn is(&self, word: &str) -> bool {
        !self.is_quoted && self.text.eq_ignore_ascii_case(word)
    }
}

/// The columns that are stored, in their order.
pub fn columns(statement: &str) -> Option<Vec<Column>> {
    if statement.len() > LONGEST_STATEMENT {
        return None;
    }

    let mut columns: Vec<Column> = Vec::new();
    for definition in definitions(tokens(statement)?) {
        let position = |word: &str| definition.iter().position(|token| token.is(word));
        let first = definition.first()?;

        if CONSTRAINTS.iter().any(|word| first.is(word)) {
            if let Some(primary) = position("PRIMARY")
                && let [_, _, _, name, close, ..] = &definition[primary..]
                && close.is(")")
                && let Some(key) =
                    columns.iter_mut().find(|column| column.name.eq_ignore_ascii_case(&name.text))
            {
                key.is_row_id = key.is_integer;
            }
            continue;
        }

        let is_computed = definition.array_windows().any(|[word, next]| word.is("AS") && next.is("("));
        if is_computed && position("STORED").is_none() {
            continue;
        }

        let is_integer = definition.get(1).is_some_and(|kind| kind.is("INTEGER"));
        let default = position("DEFAULT").and_then(|index| definition.get(index + 1));
        columns.push(Column {
            name: first.text.clone(),
            is_row_id: is_integer && position("PRIMARY").is_some(),
            default: default
                .filter(|value| !value.is("NULL") && !value.is("("))
                .map(|value| value.text.clone()),
            is_integer,
        });
    }
    Some(columns)
}

/// What stands between the commas within the outer brackets.
fn definitions(tokens: Vec<Token>) -> Vec<Vec<Token>> {
    let mut definitions = Vec::new();
    let mut current = Vec::new();
    let mut depth = 0;
    for token in tokens.into_iter().skip_while(|token| !token.is("(")).skip(1) {
        if depth == 0 && (token.is(",") || token.is(")")) {
            definitions.push(std::mem::take(&mut current));
            if token.is(")") {
                break;
            }
            continue;
        }

        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        current.push(token);
    }
    definitions
}

fn tokens(statement: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut rest = statement.trim_start();
    while let Some(first) = rest.chars().next() {
        if rest.starts_with("--") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else if rest.starts_with("/*") {
            rest = rest.split_once("*/")?.1;
        } else if matches!(first, '"' | '\'' | '`' | '[') {
            let (text, after) = quoted(&rest[1..], if first == '[' { ']' } else { first })?;
            tokens.push(Token { text, is_quoted: true });
            rest = after;
        } else {
            let end = rest.find(|letter: char| letter.is_whitespace() || "(),\"'".contains(letter));
            let (word, after) = rest.split_at(end.unwrap_or(rest.len()).max(first.len_utf8()));
            tokens.push(Token { text: word.into(), is_quoted: false });
            rest = after;
        }
        rest = rest.trim_start();
    }
    Some(tokens)
}

/// The text up to its closing quote, and what follows that. A doubled quote stands for itself.
fn quoted(mut rest: &str, quote: char) -> Option<(String, &str)> {
    let mut text = String::new();
    loop {
        let (part, after) = rest.split_once(quote)?;
        text.push_str(part);

        let Some(more) = after.strip_prefix(quote) else { return Some((text, after)) };
        text.push(quote);
        rest = more;
    }
}
