using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using SentinelBridge;

/// <summary>Stands in for a game's frame loop, and looks at its processes from outside.</summary>
internal static class Harness
{
    /// <summary>The unpacked tarball.</summary>
    public static string Package => Environment.GetEnvironmentVariable("UNITY_PACKAGE");

    public static string Sidecar() => SidecarFiles.InPackage(Package, SidecarFiles.Linux);

    public static SentinelOptions Options(int timeoutMs = 60000) =>
        new SentinelOptions { PublisherId = "pub", GameId = "game", Simulate = true, TimeoutMs = timeoutMs };

    public static SentinelSession Session(int timeoutMs = 60000) => new SentinelSession(Options(timeoutMs), Sidecar);

    public static void Same(object actual, object expected)
    {
        if (!Equals(actual, expected)) throw new Exception($"expected <{expected}> but got <{actual}>");
    }

    public static void Mentions(string text, string part) => Same(text.Contains(part) ? part : text, part);

    public static void PumpUntil(this SentinelSession session, Func<bool> condition)
    {
        DateTime deadline = DateTime.UtcNow.AddSeconds(30);
        for (session.Pump(); !condition(); session.Pump())
        {
            if (DateTime.UtcNow > deadline) throw new Exception("waited in vain");
            Thread.Sleep(1);
        }
    }

    /// <summary>Pumps until the task has ended, and returns its error or null.</summary>
    public static SentinelException End(this SentinelSession session, Task task)
    {
        session.PumpUntil(() => task.IsCompleted);
        return SentinelException.Of(task);
    }

    /// <summary>Starts a check that the simulator never answers, and returns once the sidecar has it.</summary>
    public static Task<SentinelCheck> Hang(this SentinelSession session, CancellationToken cancellation = default(CancellationToken))
    {
        session.Simulator.SetSilent(true);
        Task<SentinelCheck> check = session.RequestCheckAsync(null, null, cancellation);
        Same(session.End(session.GetDevicesAsync()), null);
        return check;
    }

    /// <summary>This process's children, zombies included.</summary>
    public static List<int> Children()
    {
        string self = File.ReadAllText("/proc/self/stat").Split(' ')[0];
        var children = new List<int>();
        foreach (string folder in Directory.GetDirectories("/proc").Where(path => char.IsDigit(path[6])))
        {
            try
            {
                string stat = File.ReadAllText(folder + "/stat");
                if (stat.Substring(stat.LastIndexOf(')')).Split(' ')[2] == self) children.Add(int.Parse(folder.Substring(6)));
            }
            catch (Exception error) when (error is IOException || error is ArgumentOutOfRangeException)
            {
                // It ended meanwhile.
            }
        }
        return children;
    }

    [System.Runtime.InteropServices.DllImport("libc")]
    public static extern int kill(int pid, int signal);

    [System.Runtime.InteropServices.DllImport("libc")]
    public static extern int access(string path, int mode);
}
