import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { runTool } from './conformance.js';

const PATIENCE = { timeout: 180_000, interval: 150 };

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(folder, [controllerPort, nodePort]) {
  const user = userInfo().username;
  return `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=${user}
SlurmdUser=${user}
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=2
PartitionName=work Nodes=localhost State=UP
`;
}

/** A one-node cluster on loopback, with its own key and ports. It has no default partition; use `work`. */
export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'slurm-'));
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(join(folder, 'slurm.conf'), configuration(folder, await freePorts(2)));
  const env = {
    ...process.env,
    SLURM_CONF: join(folder, 'slurm.conf'),
    PATH: `${process.env.PATH}:/usr/sbin`,
  };
  const call = (tool, ...args) => runTool(tool, args, { env }).trim();
  const daemons = [];
  const launch = async (program, ...args) => {
    const child = spawn(program, args, { env, stdio: 'ignore' });
    await once(child, 'spawn');
    daemons.unshift({ child, ended: once(child, 'exit') });
  };
  const until = (what, holds) =>
    vi.waitFor(async () => {
      if (!(await holds())) throw new Error(`Still waiting for ${what}.\n${logs()}`);
    }, PATIENCE);
  const logs = () =>
    ['slurmctld.log', 'slurmd.log']
      .map((name) => join(folder, name))
      .filter(existsSync)
      .map((file) => readFileSync(file, 'utf8').slice(-1500))
      .join('\n');
  const drained = () => until('an empty queue', () => call('squeue', '--noheader') === '');
  const stopDaemons = async () => {
    for (const { child, ended } of daemons) {
      child.kill();
      await ended;
    }
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    const files = { socket: 'socket', 'key-file': 'key', 'pid-file': 'pid', 'seed-file': 'seed' };
    await launch(
      'munged',
      '--foreground',
      ...Object.entries(files).map(([flag, ending]) => `--${flag}=${folder}/munge.${ending}`),
    );
    await until('munged', () => existsSync(join(folder, 'munge.socket')));
    await launch('slurmctld', '-D');
    await launch('slurmd', '-D', '-N', 'localhost');
    await until('an idle node', () => call('sinfo', '--noheader', '--format=%t') === 'idle');
  } catch (error) {
    await stopDaemons();
    throw error;
  }
  const stop = async () => {
    try {
      call('scancel', '--partition=work');
      await drained();
    } finally {
      await stopDaemons();
    }
  };
  return { env, call, until, drained, stop };
}
