//! Cutting a template into plain text and directives.

/// The number between a tilde and its letter.
pub enum Count {
    Absent,
    /// Digits, or the code of the character after a backquote.
    Given(usize),
    /// `*`: the next argument.
    Argument,
}

pub enum Piece<'t> {
    Text(&'t str),
    Directive {
        count: Count,
        /// Whether a colon asks for digits in groups.
        is_grouped: bool,
        letter: char,
    },
    /// A directive that lacks its letter.
    Unfinished,
}

pub struct Directives<'t> {
    rest: &'t str,
}

impl<'t> Directives<'t> {
    pub fn new(template: &'t str) -> Directives<'t> {
        Directives { rest: template }
    }

    fn skip(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn take_until(&mut self, is_end: impl Fn(char) -> bool) -> &'t str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(is_end).unwrap_or(self.rest.len()));
        taken
    }

    fn character(&mut self) -> Option<char> {
        self.rest.chars().next().filter(|&first| self.skip(first))
    }

    fn directive(&mut self) -> Option<Piece<'t>> {
        let count = match self.take_until(|character| !character.is_ascii_digit()) {
            "" if self.skip('*') => Count::Argument,
            "" if self.skip('`') => Count::Given(self.character()? as usize),
            "" => Count::Absent,
            digits => Count::Given(digits.parse().unwrap_or(usize::MAX)),
        };
        Some(Piece::Directive { count, is_grouped: self.skip(':'), letter: self.character()? })
    }
}

impl<'t> Iterator for Directives<'t> {
    type Item = Piece<'t>;

    fn next(&mut self) -> Option<Piece<'t>> {
        if self.skip('~') {
            return Some(self.directive().unwrap_or(Piece::Unfinished));
        }
        Some(self.take_until(|character| character == '~')).filter(|text| !text.is_empty()).map(Piece::Text)
    }
}
