import { expect, test } from 'vitest';
import { cgroupQuota } from '../../runtime/team/cpus.js';

const v1 = (folder: string, quota: number) => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${folder}/cpu.cfs_period_us`]: '100000\n',
});

test.each<[string, string, Record<string, string>, number]>([
  ['no cgroups', '', {}, Infinity],
  ['no limit', '0::/\n', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['a container', '0::/\n', { 'cpu.max': '400000 100000\n' }, 4],
  ['a fraction, rounded up', '0::/\n', { 'cpu.max': '125000 50000\n' }, 3],
  ['less than one processor', '0::/\n', { 'cpu.max': '10000 100000\n' }, 1],
  ['a tighter parent', '0::/a/b\n', { 'a/b/cpu.max': '800000 100000', 'a/cpu.max': '200000 100000' }, 2],
  ['a tighter child', '0::/a/b\n', { 'a/b/cpu.max': '300000 100000', 'cpu.max': '800000 100000' }, 3],
  ['an unreadable limit', '0::/\n', { 'cpu.max': 'what' }, Infinity],
  ['version 1', '5:memory:/m\n4:cpu,cpuacct:/job\n', v1('cpu,cpuacct/job', 200_000), 2],
  ['version 1 with a hidden path', '4:cpu:/docker/abc\n', v1('cpu', 300_000), 3],
  ['version 1 with no limit', '4:cpu:/\n', v1('cpu', -1), Infinity],
  ['another controller', '3:cpuset:/\n', v1('cpuset', 100_000), Infinity],
])('the cgroup quota of %s', (_, membership, files, quota) => {
  const read = (file: string) =>
    file === '/proc/self/cgroup' ? membership : (files[file.replace('/sys/fs/cgroup/', '')] ?? '');
  expect(cgroupQuota(read)).toBe(quota);
});
