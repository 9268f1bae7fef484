//! Gives each column its meaning: the one that the settings say, or else the likeliest.

use super::ends::{self, argument};
use super::names::{self, GONE, LIKELY_WEIGHTS, MAYBE_OPS, OPS, PRESENT, STATES, TIMES, WEIGHTS};
use super::profile::{Kind, Profile};
use crate::error::{Fault, counted, excerpt};
use crate::ops::{self, Ops};
use crate::outline::{Outline, TWO_SIDES};
use crate::row::RowRules;
use crate::settings::{Precedent, Settings};
use crate::{Column, Columns, limits, value};

/// The columns that are looked at, unless the settings name a later one.
pub(crate) const MOST_COLUMNS: usize = 256;

/// The top of a table.
pub(crate) struct Sampled<'a> {
    /// The columns' names, if they have any.
    pub names: Vec<String>,
    /// The first values of the first [`MOST_COLUMNS`] columns.
    pub columns: Vec<Profile<'a>>,
    /// Whether the table has no further rows.
    pub complete: bool,
}

/// What a table's columns mean.
pub(crate) struct Reading {
    pub columns: Columns,
    pub warnings: Vec<String>,
}

impl Columns {
    /// Gives a column a role, which no other then has.
    fn assign(&mut self, column: usize, role: Column) {
        self.0.iter_mut().filter(|one| **one == role).for_each(|one| *one = Column::Skip);
        self.0.resize(self.0.len().max(column + 1), Column::Skip);
        self.0[column] = role;
    }

    fn unused(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.0.len().min(MOST_COLUMNS)).filter(|&column| self.0[column] == Column::Skip)
    }

    fn ends(&self) -> Option<[usize; 2]> {
        Some([self.position(Column::Source)?, self.position(Column::Target)?])
    }
}

/// The column that a name or number stands for.
fn find(role: Column, choice: &str, names: &[String]) -> Result<usize, String> {
    let number = value::unsigned(choice.as_bytes());
    let plain = names::plain(choice.as_bytes());
    let tests: [&dyn Fn(&String) -> bool; 3] =
        [&|name| name == choice, &|name| name.to_lowercase() == choice.to_lowercase(), &|name| {
            number.is_none()
                && choice.is_ascii()
                && name.is_ascii()
                && !plain.is_empty()
                && names::plain(name.as_bytes()) == plain
        }];
    let matching = |test: &&dyn Fn(&String) -> bool| {
        (0..names.len()).filter(|&column| test(&names[column])).collect::<Vec<_>>()
    };
    let last = if names.is_empty() { limits::COLUMNS } else { names.len() };
    let cause =
        match (tests.iter().map(matching).find(|found| !found.is_empty()).as_deref(), number) {
            (Some(&[column]), _) => return Ok(column),
            (Some(_), _) => "several columns have that name; give a number from 1".into(),
            (None, Some(number)) if (1..=last as u64).contains(&number) => {
                return Ok(number as usize - 1);
            }
            (None, Some(0)) => "columns are numbered from 1".into(),
            (None, Some(_)) => format!("there are only {}", counted(last as u64, "column")),
            (None, None) if names.is_empty() => {
                "no header has that name; give a number from 1".into()
            }
            (None, None) => {
                let shown: Vec<_> = names.iter().take(20).map(excerpt).collect();
                let more = if names.len() > shown.len() { ", ..." } else { "" };
                format!("no column has that name; there are {}{more}", shown.join(", "))
            }
        };
    Err(format!("--{role} {}: {cause}", excerpt(choice)))
}

/// The columns that the settings place. The others are [`Column::Skip`].
fn placed(names: &[String], settings: &Settings) -> Result<Columns, String> {
    let mut columns = settings.columns.clone().unwrap_or(Columns(Vec::new()));
    let mut taken = Vec::new();
    for &role in Column::ALL.iter().filter(|&&role| role != Column::Skip) {
        let Some(choice) = settings.choice(role) else { continue };
        let column = find(role, choice, names)?;
        if let Some((_, other)) = taken.iter().find(|(taken, _)| *taken == column) {
            return Err(format!("--{other} and --{role} are the same column, {}", excerpt(choice)));
        }
        taken.push((column, role));
        columns.assign(column, role);
    }
    Ok(columns)
}

/// The columns of a table without names: those that the settings place, and the `usual` ones where
/// they are still free.
pub(crate) fn numbered_columns(usual: Columns, settings: &Settings) -> Result<Columns, Fault> {
    let mut columns = placed(&[], settings).map_err(Fault::whole)?;
    let usual = usual.0.into_iter().enumerate().filter(|_| settings.columns.is_none());
    for (column, role) in usual.filter(|usual| usual.1 != Column::Skip) {
        if columns.position(role).is_none()
            && columns.0.get(column).is_none_or(|&one| one == Column::Skip)
        {
            columns.assign(column, role);
        }
    }
    fill_ends(&mut columns);
    Ok(columns)
}

/// Takes the first free columns for the ends that have none.
fn fill_ends(columns: &mut Columns) {
    for role in [Column::Source, Column::Target] {
        if columns.position(role).is_none() {
            columns.assign(columns.position(Column::Skip).unwrap_or(columns.0.len()), role);
        }
    }
}

impl Sampled<'_> {
    /// How the latest table with these names was read, if there is one.
    pub(crate) fn precedent<'s>(names: &[String], settings: &'s Settings) -> Option<&'s Columns> {
        settings
            .precedent
            .as_ref()
            .filter(|one| one.names == names && !one.header_only)
            .map(|one| &one.columns)
    }

    /// The columns that the settings place, and those that have the usual name of another role.
    #[cfg(feature = "parquet")]
    pub(crate) fn placed_and_named(names: &[String], settings: &Settings) -> Vec<usize> {
        let placed = placed(names, settings).unwrap_or(Columns(Vec::new()));
        let is_wanted = |column: usize| {
            let words = names::words(names[column].as_bytes());
            let telling = [GONE, PRESENT, STATES]
                .iter()
                .any(|list| words.last().is_some_and(|word| names::has(list, word)));
            telling || placed.0.get(column).is_some_and(|&role| role != Column::Skip)
        };
        (0..names.len()).filter(|&column| is_wanted(column)).collect()
    }

    /// Reads a table whose columns have names.
    pub(crate) fn named(&self, settings: &Settings) -> Result<Reading, String> {
        if let Some(columns) = Self::precedent(&self.names, settings) {
            return Ok(Reading { columns: columns.clone(), warnings: Vec::new() });
        }
        if let Some([u, v]) = settings.header_first.then(|| self.named_ends()).flatten() {
            return Ok(Reading { columns: Columns::of_ends(u, v), warnings: Vec::new() });
        }
        let mut reading = Reading { columns: placed(&self.names, settings)?, warnings: Vec::new() };
        if settings.columns.is_some() {
            fill_ends(&mut reading.columns);
            return Ok(reading);
        }
        reading.columns.0.resize(self.names.len(), Column::Skip);
        if reading.columns.ends().is_none() {
            self.choose_ends(&mut reading, settings)?;
        }
        for (role, column) in self.roles_by_name(&reading.columns) {
            reading.columns.assign(column, role);
        }
        self.choose_needed(&mut reading.columns, settings)?;
        reading.warnings.extend(self.doubt_ops(&reading.columns));
        Ok(reading)
    }

    /// The ends that the names give, if they go together.
    fn named_ends(&self) -> Option<[usize; 2]> {
        let free: Vec<_> = (0..self.names.len().min(self.columns.len())).collect();
        ends::choose(&self.names, &self.columns, &free, &free, None).ok().map(|found| found.0)
    }

    /// Reads a table without names. It begins with the ends, or with an operation and the ends.
    pub(crate) fn bare(&self, width: usize, settings: &Settings) -> Result<Reading, String> {
        let mut columns = placed(&[], settings)?;
        // A column of -1 alone is more likely a vertex's; one that inserts somewhere is not.
        let first = self.columns.first().filter(|_| width > 2 && columns.0.is_empty());
        if first.is_some_and(|first| {
            first.all(|op| ops::plain_op(op).is_some()) && !first.all(|op| op == b"-1")
        }) {
            columns.assign(0, Column::Op);
        }
        fill_ends(&mut columns);
        if settings.columns.is_none() {
            self.fill_values(&mut columns, width, settings);
        }
        Ok(Reading { columns, warnings: Vec::new() })
    }

    /// Takes the first free columns after the ends for the weights and times that are needed.
    pub(crate) fn fill_values(&self, columns: &mut Columns, width: usize, settings: &Settings) {
        columns.0.resize(width.max(columns.0.len()), Column::Skip);
        let [u, v] = columns.ends().unwrap_or([0, 1]);
        for (wanted, role) in [(settings.weights, Column::Weight), (settings.times, Column::Time)] {
            let after = columns.unused().find(|&column| column > u.max(v));
            let between = columns.unused().find(|&column| column > u.min(v));
            match after.or(between) {
                _ if !wanted || columns.position(role).is_some() => {}
                Some(free) => columns.0[free] = role,
                None if width == 0 => columns.0.push(role),
                None => {}
            }
        }
    }

    fn choose_ends(&self, reading: &mut Reading, settings: &Settings) -> Result<(), String> {
        let columns = &mut reading.columns;
        let known = [Column::Source, Column::Target].map(|role| columns.position(role));
        let including = known[0].or(known[1]);
        let mut free: Vec<_> = columns
            .unused()
            .chain(including)
            .filter(|&column| column < self.columns.len())
            .collect();
        free.sort_unstable();
        let explained: Vec<_> =
            self.roles_by_name(columns).into_iter().map(|role| role.1).collect();
        let refuse = |guess: Option<_>| {
            format!(
                "the header {} does not say which columns are the two ends; say so as in {}, or \
                 with --columns",
                excerpt(self.names.join(" ")),
                ends::flags(&self.names, guess.unwrap_or([0, 1]))
            )
        };
        let (ends, warning) =
            ends::choose(&self.names, &self.columns, &free, &explained, including)
                .map_err(refuse)?;
        let [u, v] = if known[0] == Some(ends[1]) || known[1] == Some(ends[0]) {
            [ends[1], ends[0]]
        } else {
            ends
        };
        columns.assign(u, Column::Source);
        columns.assign(v, Column::Target);
        reading.warnings.extend(warning);
        if !settings.two_sided && including.is_none() {
            let (names, values) =
                ([u, v].map(|end| &*self.names[end]), [u, v].map(|end| &self.columns[end]));
            reading.warnings.extend(ends::doubt_one_id_space(names, values, self.complete));
        }
        Ok(())
    }

    /// The unused columns that have the usual names of the roles that are still open.
    pub(crate) fn roles_by_name(&self, columns: &Columns) -> Vec<(Column, usize)> {
        let plain: Vec<_> = self
            .names
            .iter()
            .take(MOST_COLUMNS)
            .map(|name| names::plain(name.as_bytes()))
            .collect();
        let holds_ops = |column: usize| {
            self.columns.get(column).is_some_and(|one| one.all(|op| ops::plain_op(op).is_some()))
        };
        let named = |words: &str, test: &dyn Fn(usize) -> bool| {
            words.split(' ').find_map(|word| {
                columns.unused().find(|&column| {
                    plain.get(column).is_some_and(|name| name == word) && test(column)
                })
            })
        };
        let found = [
            (Column::Weight, named(WEIGHTS, &|_| true)),
            (Column::Time, named(TIMES, &|_| true)),
            (Column::Op, named(OPS, &|_| true).or_else(|| named(MAYBE_OPS, &holds_ops))),
        ];
        let open = found.into_iter().filter(|found| columns.position(found.0).is_none());
        open.filter_map(|(role, column)| Some((role, column?))).collect()
    }

    /// Looks further for weights and times that are needed and have no usual name: it takes the one
    /// column with a telling word, as `match_score` has, or the one column of dates.
    fn choose_needed(&self, columns: &mut Columns, settings: &Settings) -> Result<(), String> {
        for (wanted, role, lists) in [
            (settings.times, Column::Time, [TIMES, "at"]),
            (settings.weights, Column::Weight, [WEIGHTS, LIKELY_WEIGHTS]),
        ] {
            if !wanted || columns.position(role).is_some() {
                continue;
            }
            let is_date =
                |column: usize| role == Column::Time && self.columns[column].kind == Kind::Date;
            let sampled = columns
                .unused()
                .filter(|&column| column < self.columns.len() && !self.names[column].is_empty());
            let fitting: Vec<_> = sampled
                .filter(|&column| {
                    self.columns[column].is_numeric()
                        || is_date(column)
                        || self.columns[column].values.is_empty()
                })
                .collect();
            let telling = |&column: &usize| {
                let words = names::words(self.names[column].as_bytes());
                is_date(column)
                    || words.iter().any(|word| lists.iter().any(|list| names::has(list, word)))
            };
            let likely: Vec<_> = fitting.iter().copied().filter(telling).collect();
            let seen = likely
                .iter()
                .chain(&fitting)
                .find(|&&column| !self.columns[column].values.is_empty());
            match (&likely[..], seen) {
                (&[column], _) => columns.assign(column, role),
                (_, Some(&column)) => {
                    return Err(format!(
                        "{role}s are needed, and no column is called {role}; if {} holds them, pass \
                         --{role} {}, or say what the columns are with --columns",
                        excerpt(&self.names[column]),
                        argument(&self.names, column)
                    ));
                }
                (_, None) => {}
            }
        }
        Ok(())
    }

    /// A warning, if a column that is not used looks like operations. The same words can describe
    /// an edge that stays, such as a gene that is turned down, so it is not used unasked.
    pub(crate) fn doubt_ops(&self, columns: &Columns) -> Option<String> {
        let looks_like_ops = |&column: &usize| {
            let Some((name, values)) = self.names.get(column).zip(self.columns.get(column)) else {
                return false;
            };
            let last = names::words(name.as_bytes()).pop().unwrap_or_default();
            let is_flag =
                |field: &[u8]| ops::truth(field).is_some() || matches!(field, b"0" | b"1");
            let present = || values.present().map(|field| (ops::op(field), field));
            let deletes = present()
                .any(|(op, field)| op == Some(graphsketch_model::Op::Delete) && field.len() > 1);
            let spelled =
                |(op, field): (Option<_>, &[u8])| op.is_some() || ops::truth(field).is_some();
            match () {
                _ if name.is_empty() => false,
                _ if values.all(|op| ops::plain_op(op).is_some()) => true,
                _ if names::has(GONE, &last) || names::has(PRESENT, &last) => {
                    present().all(|(_, field)| is_flag(field))
                }
                _ if names::has("type", &last) && name.len() == last.len() => deletes,
                _ => {
                    names::has(STATES, &last)
                        && values.kind != Kind::Empty
                        && (deletes || present().all(spelled))
                }
            }
        };
        let column = columns
            .unused()
            .filter(|_| columns.position(Column::Op).is_none())
            .find(looks_like_ops)?;
        Some(format!(
            "column {} looks like operations but was ignored; to use it, pass --op {}, with \
             --last-wins if each row gives an edge's state",
            excerpt(&self.names[column]),
            argument(&self.names, column)
        ))
    }

    /// The rules for this table's rows. The outline learns how the table is read.
    pub(crate) fn rules(
        &self,
        columns: &Columns,
        settings: &Settings,
        outline: &mut Outline,
    ) -> RowRules {
        let mut rules = RowRules::new(settings);
        let ends = columns.ends().unwrap_or([0, 1]).map(|end| self.columns.get(end));
        let holds_integers = |end: Option<&Profile<'_>>| {
            let mut present = end?.present().peekable();
            present.peek().is_some().then(|| present.all(value::is_integer))
        };
        if settings.missing.as_ref().is_none_or(|words| !words.is_empty()) {
            let [u, v] = ends.map(holds_integers);
            rules.integer_ends = [u.or(v), v.or(u)].map(|integers| integers == Some(true));
        }
        let gaps =
            ends.iter().flatten().map(|end| end.values.iter().filter(|one| one.is_empty()).count());
        rules.expects_gaps = settings.missing.is_some() || gaps.sum::<usize>() > 1;
        (rules.nullable, rules.sided) = (!settings.header_first, settings.two_sided);
        let op = columns.position(Column::Op).and_then(|column| self.names.get(column));
        match op.and_then(|name| names::words(name.as_bytes()).pop()) {
            Some(word) if names::has(GONE, &word) => rules.ops = Ops::TrueDeletes,
            Some(word) if names::has(PRESENT, &word) => rules.ops = Ops::OneInserts,
            // Beside -1, a 1 can only insert.
            _ if columns
                .position(Column::Op)
                .and_then(|column| self.columns.get(column))
                .is_some_and(|ops| {
                    ops.values.contains(&&b"-1"[..]) && !ops.values.contains(&&b"0"[..])
                }) =>
            {
                rules.ops = Ops::OneInserts
            }
            _ => {}
        }
        outline.notes.extend(settings.two_sided.then(|| TWO_SIDES.into()));
        if !self.names.is_empty() {
            let header_only = self.complete && self.columns.iter().all(|one| one.values.is_empty());
            outline.precedent = Some(Precedent {
                names: self.names.clone(),
                columns: columns.clone(),
                header_only,
            });
        }
        rules
    }
}
