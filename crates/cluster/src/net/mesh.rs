//! Connects every rank to every other: each calls those below it, and answers those above.

use std::collections::VecDeque;
use std::io;
use std::net::{Shutdown, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use graphsketch_primitives::parallel::lock;

use super::cipher::Cipher;
use super::handshake::{self, Rejection};
use super::{Link, Member};
use crate::Error;
use crate::health::{Health, TICK, spawn};

/// How often to look for callers.
const POLL: Duration = Duration::from_millis(2);
/// How long one address may take to answer before the next is tried.
const RING: Duration = Duration::from_secs(3);
/// Handshakes under way beyond one for each rank. A further caller displaces the oldest, so
/// silent strangers can neither use up the threads nor keep a peer out.
const SPARE_HANDSHAKES: usize = 32;

/// A link to each other rank, and the threads that keep them alive.
pub(crate) struct Mesh {
    pub(crate) links: Vec<Option<Link>>,
    pub(crate) pulses: Vec<JoinHandle<()>>,
}

enum Event {
    Joined(usize, TcpStream, Cipher),
    /// Something to say about a rank if it never joins.
    Clue(usize, String),
    Fatal(Error),
}

/// Returns when all ranks are linked. On failure, those linked so far are told why.
pub(crate) fn connect(
    member: Member,
    listener: TcpListener,
    health: &Arc<Health>,
) -> Result<Mesh, Error> {
    let links = member.hosts.addresses().iter().map(|_| None).collect();
    let mut mesh = Mesh { links, pulses: Vec::new() };
    match mesh.fill(&Arc::new(member), &listener, health) {
        Ok(()) => Ok(mesh),
        Err(error) => {
            let error = health.fail(error);
            mesh.pulses.into_iter().for_each(|pulse| drop(pulse.join()));
            Err(error)
        }
    }
}

impl Mesh {
    fn fill(
        &mut self,
        member: &Arc<Member>,
        listener: &TcpListener,
        health: &Arc<Health>,
    ) -> Result<(), Error> {
        let (report, events) = crossbeam_channel::bounded(self.links.len());
        for peer in 0..member.rank {
            let (member, report, health) = (member.clone(), report.clone(), health.clone());
            spawn("call", move || keep_calling(&member, peer, &report, &health))?;
        }
        let mut callers = Callers::default();
        let mut clues = vec![String::from("nothing was heard from it"); self.links.len()];
        let deadline = Instant::now() + member.timeout;
        loop {
            let absent = |&rank: &usize| rank != member.rank && self.links[rank].is_none();
            let ranks: Vec<_> = (0..self.links.len()).filter(absent).collect();
            let Some(&first) = ranks.first() else { return Ok(()) };
            if Instant::now() >= deadline {
                let detail = format!("{}: {}", member.hosts.addresses()[first], clues[first]);
                return Err(Error::Missing { ranks, seconds: member.timeout.as_secs(), detail });
            }
            callers.accept(listener, member, &report)?;
            match events.recv_timeout(POLL) {
                Ok(Event::Joined(rank, socket, cipher)) if ranks.contains(&rank) => {
                    let (link, pulse) = Link::open(socket, cipher, member, rank, health)?;
                    self.links[rank] = Some(link);
                    self.pulses.push(pulse);
                }
                Ok(Event::Joined(rank, ..)) => {
                    return Err(Error::Lost { rank, cause: "a second process claims it".into() });
                }
                Ok(Event::Clue(rank, clue)) if rank < clues.len() => clues[rank] = clue,
                Ok(Event::Fatal(error)) => return Err(error),
                Ok(Event::Clue(..)) | Err(_) => {}
            }
        }
    }
}

/// Calls a rank until it answers or the job is over.
fn keep_calling(member: &Member, peer: usize, report: &Sender<Event>, health: &Health) {
    let address = &member.hosts.addresses()[peer];
    let mut pause = POLL;
    let outcome = loop {
        let called = reach(address).map_err(Rejection::from).and_then(|socket| {
            handshake::call(&socket, member, peer)?;
            Cipher::agree(&socket, member, peer).map(|cipher| Event::Joined(peer, socket, cipher))
        });
        match called {
            Ok(joined) => break joined,
            Err(Rejection::Fatal(error)) => break Event::Fatal(error),
            Err(Rejection::Token(_)) => {
                break Event::Fatal(Error::Token { rank: peer, address: address.clone() });
            }
            Err(Rejection::Stranger(cause)) => {
                report.send(Event::Clue(peer, cause.to_string())).ok();
            }
        }
        if health.ends_within(pause) {
            return;
        }
        pause = TICK.min(2 * pause);
    };
    report.send(outcome).ok();
}

fn reach(address: &str) -> io::Result<TcpStream> {
    let mut outcome = Err(io::Error::other("the name has no address"));
    for address in address.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, RING));
    }
    outcome
}

/// The connections that have yet to prove themselves, oldest first. Each has a thread, which takes
/// the socket out of the shared place once it has.
#[derive(Default)]
struct Callers(VecDeque<Unproven>);

struct Unproven(Arc<Mutex<Option<TcpStream>>>);

impl Drop for Unproven {
    fn drop(&mut self) {
        if let Some(socket) = lock(&self.0).take() {
            socket.shutdown(Shutdown::Both).ok();
        }
    }
}

impl Callers {
    /// Starts a handshake with the next caller, if there is one. It fails only for want of a thread.
    fn accept(
        &mut self,
        listener: &TcpListener,
        member: &Arc<Member>,
        report: &Sender<Event>,
    ) -> Result<(), Error> {
        self.0.retain(|caller| Arc::strong_count(&caller.0) > 1);
        let Ok((socket, origin)) = listener.accept() else { return Ok(()) };
        let Ok(handle) = socket.try_clone() else { return Ok(()) };
        if self.0.len() >= member.hosts.addresses().len() + SPARE_HANDSHAKES {
            self.0.pop_front();
        }
        let handle = Arc::new(Mutex::new(Some(handle)));
        self.0.push_back(Unproven(handle.clone()));
        let (member, report) = (member.clone(), report.clone());
        let thread = spawn("answer", move || {
            let outcome = handshake::answer(&socket, &member)
                .and_then(|rank| Ok((rank, Cipher::agree(&socket, &member, rank)?)));
            let displaced = lock(&handle).take().is_none();
            let event = match outcome {
                Ok((rank, cipher)) if !displaced => Event::Joined(rank, socket, cipher),
                Err(Rejection::Fatal(error)) => Event::Fatal(error),
                Err(Rejection::Token(rank)) => {
                    Event::Clue(rank, format!("a caller from {} had another token", origin.ip()))
                }
                Ok(_) | Err(Rejection::Stranger(_)) => return,
            };
            report.send(event).ok();
        });
        thread.map(drop)
    }
}
