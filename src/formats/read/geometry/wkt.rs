//! Well-known text, such as `LINESTRING (10 0, 10.001 0)`.

use super::shapes::{DEEPEST, Geometry, Line, Shape, continue_with, flatten_arcs};

/// `None` unless the text is exactly one geometry. It may start with `SRID=2249;`.
pub fn read(text: &str) -> Option<Geometry> {
    let mut parser = Parser { rest: text, geometry: Geometry::default() };
    if text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("SRID=")) {
        let (code, rest) = text[5..].split_once(';')?;
        parser.geometry.epsg = Some(code.trim().parse().ok()?);
        parser.rest = rest;
    }

    parser.any("", 0)?;
    parser.rest.trim().is_empty().then_some(parser.geometry)
}

struct Parser<'a> {
    rest: &'a str,
    geometry: Geometry,
}

impl Parser<'_> {
    /// `implied` is the type of a collection's member that does not state one.
    fn any(&mut self, implied: &str, depth: usize) -> Option<()> {
        let kind = self.kind(implied);
        let member = match kind.as_str() {
            _ if depth > DEEPEST => return None,
            "POINT" | "MULTIPOINT" => {
                let points = self.positions()?;
                self.geometry.add(Shape::Point, points);
                return Some(());
            }
            "POLYGON" | "CURVEPOLYGON" => {
                return self.list(|parser| {
                    let kind = parser.kind("LINESTRING");
                    let ring = parser.curve(&kind)?;
                    parser.geometry.add(Shape::Polygon, ring);
                    Some(())
                });
            }
            "MULTILINESTRING" | "MULTICURVE" => "LINESTRING",
            "MULTIPOLYGON" | "MULTISURFACE" => "POLYGON",
            "GEOMETRYCOLLECTION" => "",
            _ => {
                let line = self.curve(&kind)?;
                self.geometry.add(Shape::Line, line);
                return Some(());
            }
        };
        self.list(|parser| parser.any(member, depth + 1))
    }

    fn curve(&mut self, kind: &str) -> Option<Line> {
        match kind {
            "LINESTRING" => self.positions(),
            "CIRCULARSTRING" => flatten_arcs(&self.positions()?),
            "COMPOUNDCURVE" => {
                let mut line = Line::new();
                self.list(|parser| {
                    let kind = parser.kind("LINESTRING");
                    if kind == "COMPOUNDCURVE" {
                        return None;
                    }
                    continue_with(&mut line, &parser.curve(&kind)?);
                    Some(())
                })?;
                Some(line)
            }
            _ => None,
        }
    }

    /// The type's name in capitals, without the Z or M after it.
    fn kind(&mut self, implied: &str) -> String {
        self.rest = self.rest.trim_start();
        let length = self.rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (word, rest) = self.rest.split_at(length);
        if word.is_empty() || word.eq_ignore_ascii_case("EMPTY") {
            return implied.into();
        }

        self.rest = rest.trim_start().trim_start_matches(['Z', 'M', 'z', 'm']);
        word.to_ascii_uppercase().trim_end_matches(['Z', 'M']).into()
    }

    fn positions(&mut self) -> Option<Line> {
        let mut line = Line::new();
        self.list(|parser| {
            // The points of a multi-point may each have brackets.
            let has_brackets = parser.skip("(");
            let (position, rest) = parser.rest.split_at(parser.rest.find([',', ')'])?);
            parser.rest = rest;

            let mut numbers = position.split_whitespace().map(|number| number.parse::<f64>().ok());
            line.push([numbers.next()??, numbers.next()??]);
            let is_whole = numbers.count() <= 2 && (!has_brackets || parser.skip(")"));
            is_whole.then_some(())
        })?;
        Some(line)
    }

    /// `EMPTY`, or items in brackets with commas between them.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        if self.skip("EMPTY") {
            return Some(());
        }
        if !self.skip("(") {
            return None;
        }

        item(self)?;
        while self.skip(",") {
            item(self)?;
        }
        self.skip(")").then_some(())
    }

    /// Passes over a token if it comes next.
    fn skip(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        match self.rest.split_at_checked(token.len()) {
            Some((start, rest)) if start.eq_ignore_ascii_case(token) => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }
}
