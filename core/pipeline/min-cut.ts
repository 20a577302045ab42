const UNLIMITED = 1 << 29;

/** A flow network whose minimum cut is found by Dinic's algorithm. */
export class FlowNetwork {
  static readonly SOURCE = 0;
  static readonly SINK = 1;
  private readonly firstEdge: number[] = [-1, -1];
  // An edge and its reverse are neighbours, so `edge ^ 1` turns one into the other.
  private readonly nextEdge: number[] = [];
  private readonly target: number[] = [];
  private readonly room: number[] = [];

  addVertex(): number {
    return this.firstEdge.push(-1) - 1;
  }

  connect(from: number, to: number, capacity = UNLIMITED): void {
    this.addEdge(from, to, capacity);
    this.addEdge(to, from, 0);
  }

  /** Of all minimum cuts, the one with the largest source side. */
  sourceSide(): (vertex: number) => boolean {
    for (;;) {
      const distance = this.distancesToSink();
      if (distance[FlowNetwork.SOURCE] < 0) return (vertex) => distance[vertex] < 0;
      const untried = [...this.firstEdge];
      while (this.augment(distance, untried));
    }
  }

  private addEdge(from: number, to: number, capacity: number): void {
    this.nextEdge.push(this.firstEdge[from]);
    this.room.push(capacity);
    this.firstEdge[from] = this.target.push(to) - 1;
  }

  private distancesToSink(): Int32Array {
    const distance = new Int32Array(this.firstEdge.length).fill(-1);
    distance[FlowNetwork.SINK] = 0;
    const queue = [FlowNetwork.SINK];
    for (const vertex of queue) {
      for (let edge = this.firstEdge[vertex]; edge >= 0; edge = this.nextEdge[edge]) {
        const neighbour = this.target[edge];
        if (this.room[edge ^ 1] === 0 || distance[neighbour] >= 0) continue;
        distance[neighbour] = distance[vertex] + 1;
        queue.push(neighbour);
      }
    }
    return distance;
  }

  /** Sends one unit along a shortest path, if there still is one. */
  private augment(distance: Int32Array, untried: number[]): boolean {
    const path: number[] = [];
    let vertex = FlowNetwork.SOURCE;
    while (vertex !== FlowNetwork.SINK) {
      const edge = untried[vertex];
      if (edge < 0) {
        const deadEnd = path.pop();
        if (deadEnd === undefined) return false;
        vertex = this.target[deadEnd ^ 1];
        untried[vertex] = this.nextEdge[deadEnd];
      } else if (this.room[edge] > 0 && distance[this.target[edge]] === distance[vertex] - 1) {
        path.push(edge);
        vertex = this.target[edge];
      } else {
        untried[vertex] = this.nextEdge[edge];
      }
    }
    for (const edge of path) {
      this.room[edge]--;
      this.room[edge ^ 1]++;
    }
    return true;
  }
}
