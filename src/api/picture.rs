//! How `chart` draws a job's answer.

/// A chart of an answer. Columns are given by their printed names, most of them with an axis's label.
#[derive(Clone, Copy)]
pub struct Picture {
    pub(crate) title: &'static str,
    pub(crate) shape: Shape,
}

type Name = &'static str;

/// A column and the label of its axis.
type Labelled = (Name, &'static str);

#[derive(Clone, Copy)]
pub enum Shape {
    Bars {
        panel: Option<Name>,
        names: &'static [Name],
        name_axis: &'static str,
        length: Length,
    },
    Lines {
        series: Option<(Name, usize)>,
        x: Labelled,
        values: &'static [Labelled],
        note: Option<Name>,
    },
    Distribution {
        x: Labelled,
        y_axis: &'static str,
    },
    Graph,
}

/// What a bar's length shows.
#[derive(Clone, Copy)]
pub enum Length {
    /// The first of these columns, or the one that `--value` chooses.
    Value(&'static [Labelled]),
    /// How many items this column's list has.
    Items(Labelled),
    /// How many rows have the bar's name. This is the axis's label.
    Rows(&'static str),
    /// A row as two bars: a part, and the rest of the whole.
    Share {
        /// The column with the part, and its bar's name.
        part: Labelled,
        /// The column with the whole, and the axis's label.
        whole: Labelled,
    },
}

impl Picture {
    /// The longest bars, each named by the columns `names`.
    pub const fn bars(
        title: &'static str,
        names: &'static [Name],
        name_axis: &'static str,
        length: Length,
    ) -> Self {
        Self {
            title,
            shape: Shape::Bars {
                panel: None,
                names,
                name_axis,
                length,
            },
        }
    }

    /// A line over `x`, which begins with a year. It shows the first of `values`, or the one that `--value` chooses.
    pub const fn lines(title: &'static str, x: Labelled, values: &'static [Labelled]) -> Self {
        Self {
            title,
            shape: Shape::Lines {
                series: None,
                x,
                values,
                note: None,
            },
        }
    }

    /// The cumulative distribution of `x`, which lies between 0 and 1.
    pub const fn distribution(title: &'static str, x: Labelled, y_axis: &'static str) -> Self {
        Self {
            title,
            shape: Shape::Distribution { x, y_axis },
        }
    }

    /// For rows of two lists, users and products: a graph that joins each of the one to each of the other.
    pub const fn graph(title: &'static str) -> Self {
        Self {
            title,
            shape: Shape::Graph,
        }
    }

    /// Draws bars in a panel for each value of `column`.
    pub const fn in_panels(mut self, column: Name) -> Self {
        let Shape::Bars { panel, .. } = &mut self.shape else {
            panic!("only bars have panels")
        };
        *panel = Some(column);
        self
    }

    /// Draws a line for each value of `column`, and by default the `most` that have most points.
    pub const fn one_for_each(mut self, column: Name, most: usize) -> Self {
        let Shape::Lines { series, .. } = &mut self.shape else {
            panic!("only lines have series")
        };
        *series = Some((column, most));
        self
    }

    /// Writes `column` beside each point of a line.
    pub const fn noting(mut self, column: Name) -> Self {
        let Shape::Lines { note, .. } = &mut self.shape else {
            panic!("only lines have notes")
        };
        *note = Some(column);
        self
    }
}
