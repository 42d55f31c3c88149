//! What a value may look like.

/// flo reads a scalar as it is typed, so `5` and `"5"` have the same shapes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Any,
    /// No value at all.
    Empty,
    /// Any scalar.
    Text,
    /// A scalar that is no template.
    Written,
    /// A scalar with tags. What it comes to shows only when it is rendered.
    Template,
    /// `true` or `false`, or one of their other spellings.
    Switch,
    /// A whole number from this one on.
    Count(u8),
    Number,
    Zero,
    /// One of these, in any letter case.
    Word(&'static [&'static str]),
    /// What it is called, and a regular expression that finds a match in it.
    Matching(&'static str, &'static str),
    List(&'static Shape),
    /// A list, or one item without it.
    OneOrMore(&'static Shape),
    /// A mapping whose keys the user chooses.
    Mapping {
        values: &'static Shape,
        reserved: &'static [&'static str],
    },
    Section(&'static Section),
    Either(&'static [Shape]),
}

impl Shape {
    pub(crate) const fn mapping(values: &'static Self) -> Self {
        Self::Mapping { values, reserved: &[] }
    }

    /// Those among its alternatives.
    pub(crate) fn sections(self) -> impl Iterator<Item = &'static Section> {
        let alternatives = if let Self::Either(shapes) = self { shapes } else { &[] };
        alternatives
            .iter()
            .filter_map(|it| if let Self::Section(it) = it { Some(*it) } else { None })
    }
}

/// A mapping whose keys flo chooses.
#[derive(Debug)]
pub(crate) struct Section {
    /// What a message calls it.
    pub(crate) what: &'static str,
    pub(crate) members: &'static [Member],
    /// Whether its first member must be there.
    pub(crate) has_lead: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) name: &'static str,
    pub(crate) shape: Shape,
    pub(crate) description: &'static str,
}

impl Section {
    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.members.iter().map(|member| member.name)
    }

    /// The key that tells it from other sections in the same place.
    pub(crate) fn lead(&self) -> Option<&'static str> {
        self.names().next().filter(|_| self.has_lead)
    }
}
