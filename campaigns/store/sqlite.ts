import { realpathSync } from 'node:fs';
import sqlite3 from 'sqlite3';

// The only file that knows the SQLite driver.

export type SqlValue = string | number | Uint8Array | null;

/** How long to wait for another process to finish its transaction. */
const BUSY_MILLISECONDS = 120_000;

const MODES = {
  read: sqlite3.OPEN_READONLY,
  write: sqlite3.OPEN_READWRITE,
  create: sqlite3.OPEN_READWRITE | sqlite3.OPEN_CREATE,
};

export class Connection {
  private static readonly all = new Set<Connection>();

  private constructor(
    private readonly database: sqlite3.Database,
    private readonly file: string,
  ) {
    Connection.all.add(this);
  }

  /** Whether this process has the file open. Closing any other descriptor of it would drop SQLite's locks. */
  static holds(file: string): boolean {
    const real = realpathSync(file);
    return [...Connection.all].some((connection) => connection.file === real);
  }

  static open(file: string, mode: keyof typeof MODES): Promise<Connection> {
    return new Promise((resolve, reject) => {
      const database: sqlite3.Database = new sqlite3.Database(
        file,
        MODES[mode] | sqlite3.OPEN_FULLMUTEX,
        (error) => {
          if (error) return reject(error);
          database.configure('busyTimeout', BUSY_MILLISECONDS);
          // Even a read-only connection could otherwise write other files, with ATTACH or VACUUM INTO.
          database.configure('limit', sqlite3.LIMIT_ATTACHED, 0);
          resolve(new Connection(database, realpathSync(file)));
        },
      );
    });
  }

  /** Runs one statement and gives its rows. */
  all<Row = Record<string, SqlValue>>(sql: string, ...values: readonly SqlValue[]): Promise<Row[]> {
    return new Promise((resolve, reject) => {
      this.database.all<Row>(sql, values, (error, rows) => (error ? reject(error) : resolve(rows)));
    });
  }

  /** Runs several statements. */
  script(sql: string): Promise<void> {
    return new Promise((resolve, reject) => {
      this.database.exec(sql, (error) => (error ? reject(error) : resolve()));
    });
  }

  /** All of the work or none. `IMMEDIATE` takes the write lock at once, so that two writers cannot deadlock. */
  async transaction<T>(kind: 'DEFERRED' | 'IMMEDIATE', work: () => Promise<T>): Promise<T> {
    await this.script(`BEGIN ${kind}`);
    try {
      const result = await work();
      await this.script('COMMIT');
      return result;
    } catch (error) {
      // After a full disk or an I/O error SQLite has rolled back already.
      await this.script('ROLLBACK').catch(() => undefined);
      throw error;
    }
  }

  close(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.database.close((error) => {
        Connection.all.delete(this);
        if (error) reject(error);
        else resolve();
      });
    });
  }
}
