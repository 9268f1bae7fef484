use graphsketch_lower_bounds::{Family, Protocol, ProtocolError, Question, Report};
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Feed, Op, ParameterError, Update};

use crate::exact::Graph;

/// Stores every edge, and sends only the first `sent`.
struct Prefix {
    n: u32,
    sent: usize,
    edges: Vec<(u32, u32)>,
}

impl Prefix {
    fn new(n: u32, sent: usize) -> Self {
        Self { n, sent, edges: Vec::new() }
    }

    fn answer(&self, question: Question) -> f64 {
        let updates = self.edges.iter().map(|&(u, v)| Update::insert(u, v).weighted(1.0));
        Graph::replay(self.n, updates).answer(question)
    }
}

impl Feed for Prefix {
    type Update = Update;
    type Error = ParameterError;

    fn feed(&mut self, updates: &[Update]) -> Result<(), ParameterError> {
        for update in updates {
            if update.op == Op::Delete {
                return Err(ParameterError::new("an update", "an insertion", "a deletion"));
            }
            self.edges.push((update.u, update.v));
        }
        Ok(())
    }

    fn updates(&self) -> u64 {
        self.edges.len() as u64
    }
}

impl Wire for Prefix {
    fn write(&self, out: &mut Vec<u8>) {
        (self.n, self.edges.iter().copied().take(self.sent).collect::<Vec<_>>()).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (n, edges) = Wire::read(input)?;
        Ok(Self { n, sent: 0, edges })
    }
}

fn play(protocol: Protocol, sent: usize) -> Result<Report, ProtocolError> {
    protocol.run(|n, _| Ok(Prefix::new(n, sent)), |prefix, question| Ok(prefix.answer(question)))
}

#[test]
fn sending_everything_always_succeeds() {
    let protocol = Protocol::new(Family::BhhConnectivity { size: 40, t: 2 }).trials(20);
    let report = play(protocol, usize::MAX).unwrap();
    assert_eq!((report.yes_successes, report.no_successes, report.success_rate()), (10, 10, 1.0));
    assert_eq!((report.max_message_bytes, report.mean_message_bytes()), (12 + 80 * 8, 652.0));
}

/// Bob recognises his index in a yes instance just if it is among the edges sent.
#[test]
fn success_follows_what_the_message_holds() {
    let protocol = Protocol::new(Family::PkDirected { size: 40, k: 2 }).trials(800);
    for (sent, chance) in [(0, 0.0), (10, 0.25), (30, 0.75)] {
        let report = play(protocol, sent).unwrap();
        let (mean, deviation) = (400.0 * chance, f64::sqrt(400.0 * chance * (1.0 - chance)));
        assert!((f64::from(report.yes_successes) - mean).abs() <= 5.0 * deviation, "{report:?}");
        assert_eq!((report.no_successes, report.max_message_bytes), (400, 12 + 8 * sent as u64));
    }
}

#[test]
fn no_answer_is_a_failure_and_each_trial_has_its_own_seed() {
    let protocol = Protocol::new(Family::P2Deterministic { size: 4 }).trials(6);
    for answer in [None, Some(f64::NAN)] {
        let mut seeds = std::collections::HashSet::new();
        let start = |n, seed| {
            assert!(seeds.insert(seed));
            Ok(Prefix::new(n, 0))
        };
        let report = protocol.run(start, |_, _| Ok(answer)).unwrap();
        assert_eq!((report.undecided, report.success_rate()), (6, 0.0));
    }
}

#[test]
fn a_mismatched_algorithm_is_an_error() {
    let error = |protocol| play(protocol, 0).unwrap_err().to_string();
    let weighted = Protocol::new(Family::BhhMst { size: 8, t: 2, max_weight: 3 });
    assert!(error(weighted).contains("weights"));
    let deleting = Protocol::new(Family::DeterministicConnectivity { size: 8 });
    assert!(error(deleting).contains("not a deletion"));
    assert!(error(deleting.trials(7)).contains("trials must be positive and even"));
}
