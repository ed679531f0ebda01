//! The syntax of a coordinate system in well-known text: `KEYWORD["name", 1.5, CHILD[…]]`.

/// Real definitions are five or six deep.
const DEEPEST: usize = 16;

#[derive(Default)]
pub struct Node<'a> {
    pub keyword: String,
    /// Names and numbers, without their quotes.
    values: Vec<&'a str>,
    pub children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// Reads the first node of a text. A vertical system may follow it.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (keyword, mut rest) = text.split_once('[')?;
        Self::parse_content(keyword, &mut rest, 0)
    }

    fn parse_content(keyword: &str, rest: &mut &'a str, depth: usize) -> Option<Self> {
        if depth > DEEPEST {
            return None;
        }

        let mut node = Self { keyword: keyword.trim().to_ascii_uppercase(), ..Self::default() };
        loop {
            *rest = rest.trim_start_matches(|letter: char| letter == ',' || letter.is_whitespace());

            if let Some(after) = rest.strip_prefix(']') {
                *rest = after;
                return Some(node);
            } else if let Some(quoted) = rest.strip_prefix('"') {
                let (value, after) = quoted.split_once('"')?;
                node.values.push(value);
                *rest = after;
                continue;
            }

            let (word, after) = rest.split_at(rest.find([',', '[', ']'])?);
            if let Some(content) = after.strip_prefix('[') {
                *rest = content;
                node.children.push(Self::parse_content(word, rest, depth + 1)?);
            } else {
                *rest = after;
                node.values.push(word.trim());
            }
        }
    }

    pub fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    pub fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok()
    }

    pub fn child(&self, keyword: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.keyword == keyword)
    }
}
