//! Decides where each arrow ends, and in which order they are given their ways.

use std::collections::HashMap;

use super::figure::{self, Figure};
use super::geometry::{self, Point, Port};
use super::grid::Grid;
use super::route::{Course, Request, Router, Way};
use super::{Arrow, Picture};
use crate::diagram::history::{History, NEVER};

/// What an arrow costs that found no way.
const BEELINE: u64 = 10_000;

impl Picture {
    /// Gives what they cost. Once `memory` is spent on finding ways, the rest are beelines.
    pub(super) fn add_arrows(&mut self, history: &History, memory: u64) -> u64 {
        let more_frames = self
            .figures
            .iter()
            .position(|f| f.node.is_none() && f.stands_for.is_none());
        let numbered = || self.figures.iter().enumerate();
        let stand_ins: HashMap<_, _> = numbered()
            .filter_map(|(at, f)| Some((f.stands_for?, at)))
            .collect();
        let is_reused = self
            .figures
            .iter()
            .any(|figure| figure.shown.until != NEVER);
        let mut wanted = Vec::new();
        for (from, figure) in numbered() {
            for exit in &figure.exits {
                let field = figure.node.zip(exit.field);
                let stand_in =
                    field.and_then(|(node, field)| stand_ins.get(&(exit.target, node, field)));
                let own = stand_in.or(self.drawn.get(&exit.target)).copied();
                let Some(to) =
                    own.or(more_frames.filter(|_| history.nodes[exit.target].is_frame()))
                else {
                    continue;
                };
                let both = figure.shown.and(self.figures[to].shown);
                if let Some(during) = both.and_then(|both| both.and(exit.during)) {
                    // Short arrows choose first. Where places are reused, early ones do.
                    let time = if is_reused { during.from } else { 0 };
                    let length = self.figures[to]
                        .area()
                        .distance(figure.origin + exit.ports[0].at);
                    wanted.push((time, length, from, to, exit, during));
                }
            }
        }
        wanted.sort_by_key(|&(time, length, ..)| (time, length));
        let covered = self
            .figures
            .iter()
            .map(|figure| (figure.area(), figure.shown));
        // With room all round the figures, there is always a way.
        let mut router = Router::new(Grid::new(self.area.grown(80, 80), covered, memory));
        for together in wanted.chunk_by(|a, b| a.0 == b.0) {
            router.grid.horizon = together[0].0;
            let request =
                |&(_, _, from, to, exit, during): &(_, _, usize, usize, &figure::Exit, _)| {
                    Request {
                        during,
                        starts: on_page(&self.figures[from], &exit.ports),
                        ends: on_page(
                            &self.figures[to],
                            self.figures[to].entries_to(exit.target_field),
                        ),
                        target: self.figures[to].area(),
                        bundle: (to, exit.paint, exit.target_field),
                    }
                };
            together
                .iter()
                .for_each(|arrow| router.reserve(&request(arrow)));
            for arrow in together {
                let request = request(arrow);
                let Some(Way { points, course }) =
                    router.route(&request).or_else(|| request.beeline())
                else {
                    continue;
                };
                for &Point { x, y } in &points {
                    self.area = self.area.around(geometry::rect(x, y, x, y));
                }
                self.arrows.push(Arrow {
                    from: arrow.2,
                    bundle: request.bundle,
                    during: request.during,
                    points,
                    course,
                });
            }
        }
        let beelines = self
            .arrows
            .iter()
            .filter(|arrow| arrow.course == Course::Beeline)
            .count();
        router.spent + BEELINE * beelines as u64
    }
}

fn on_page(figure: &Figure, ports: &[Port]) -> Vec<(Port, Point)> {
    let placed = |port: &Port| {
        let at = port.at + figure.origin;
        (
            Port { at, ..*port },
            port.outside(figure.bounds) + figure.origin,
        )
    };
    ports.iter().map(placed).collect()
}
