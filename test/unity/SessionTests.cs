using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using SentinelBridge;
using static Harness;

internal static class SessionTests
{
    public static void ACheckWithIdsBeyondAsciiIsSigned()
    {
        using (SentinelSession session = Session())
        {
            Task<SentinelCheck> task = session.RequestCheckAsync(" 出版社 ", "🎮\"");
            Same(session.End(task), null);
            SentinelCheck check = task.Result;
            Same(check.PublisherId + check.GameId + check.Algorithm, "出版社🎮\"ES256");
            Mentions(check.ToJson(), $"\"device_id\":\"{check.DeviceId}\",\"payload_b64\":\"{check.PayloadBase64}\",\"sig_b64\":\"{check.SignatureBase64}\"");
            File.AppendAllText("checks.jsonl", check.ToJson() + "\n");
        }
    }

    public static void EachErrorHasItsCode()
    {
        using (SentinelSession session = Session(700))
        {
            session.PumpUntil(() => session.End(session.RequestCheckAsync()) == null);
            foreach (int errorByte in new[] { 0x01, 0x10, 0x11, 0x30, 0x40, 0xE0, 0xFF, 0x5A })
            {
                session.Simulator.FailWith((SentinelErrorCode)errorByte);
                SentinelException error = session.End(session.RequestCheckAsync());
                Same(error.Code, errorByte == 0x5A ? SentinelErrorCode.DeviceError : (SentinelErrorCode)errorByte);
                Same((int)error.ErrorByte, errorByte);
            }
            session.Simulator.FailWith(null);
            session.Simulator.SetLatency(60000);
            Same(session.End(session.RequestCheckAsync()) is SentinelTimeoutException, true);
            session.Simulator.SetPlugged(false);
            Same(session.End(session.RequestCheckAsync()).Code, SentinelErrorCode.NoDevice);
            Same(session.End(session.Simulator.FailWith(SentinelErrorCode.Timeout)).Code, SentinelErrorCode.InvalidArgument);
            foreach (string id in new[] { "", "sni_key", "a\0b", "a\ud800", new string('x', 257) })
            {
                Same(session.End(session.RequestCheckAsync(id)).Code, SentinelErrorCode.InvalidArgument);
            }
        }
    }

    public static void UsbSettingsReachTheSidecar()
    {
        using (var session = new SentinelSession(new SentinelOptions { UsbIds = "FFFF:fffe", SerialNumber = "番号" }, Sidecar))
        {
            Mentions(session.End(session.RequestCheckAsync("p", "g")).Message, "ffff:fffe) was found with serial number \"番号\"");
            Task<SentinelFinding[]> diagnosis = session.DiagnoseAsync();
            session.End(diagnosis);
            Same(diagnosis.Result.Last().Kind, "no_dongle");
        }
    }

    public static void ATokenCancelsFromAnyThreadAndTheQueueIsBounded()
    {
        using (SentinelSession session = Session())
        {
            var source = new CancellationTokenSource();
            var tasks = new List<Task> { session.Hang(source.Token) };
            for (int count = 0; count < 256; count++) tasks.Add(session.RequestCheckAsync(null, null, source.Token));
            Same(session.End(session.RequestCheckAsync()).Code, SentinelErrorCode.QueueFull);
            source.CancelAfter(1);
            session.PumpUntil(() => tasks.All(task => task.IsCanceled));
            Task late = session.RequestCheckAsync(null, null, source.Token);
            Same(session.End(late).Code, SentinelErrorCode.Cancelled);
            Same(late.IsCanceled, true);
        }
    }

    public static void ATokenCancelsEvenAResultThatIsWaitingForThePump()
    {
        using (SentinelSession session = Session())
        {
            session.End(session.RequestCheckAsync());
            var source = new CancellationTokenSource();
            Task check = session.RequestCheckAsync(null, null, source.Token);
            Thread.Sleep(300);
            source.Cancel();
            session.End(check);
            Same(check.IsCanceled, true);
        }
    }

    public static void ResultsArriveOnThePumpingThreadAndOnlyThere()
    {
        using (SentinelSession session = Session())
        {
            Task<int> thread = null;
            var asker = new Thread(() => thread = ThreadAfterACheck(session));
            asker.Start();
            asker.Join();
            Thread.Sleep(500);
            Same(thread.IsCompleted, false);
            session.End(thread);
            Same(thread.Result, Thread.CurrentThread.ManagedThreadId);
        }
    }

    public static void AHandlerThatThrowsStopsNothing()
    {
        using (SentinelSession session = Session())
        {
            var heard = new List<string>();
            session.HandlerFailed += error => heard.Add(error.Message);
            session.HandlerFailed += error => throw error;
            session.Attached += device => throw new Exception("thrown");
            session.Attached += device => heard.Add($"{device.Path} {device.VendorId:x} {session.Devices.Count}");
            session.Removed += device => heard.Add($"removed {session.Devices.Count}");
            session.Start();
            session.PumpUntil(() => heard.Count == 2);
            session.Simulator.SetPlugged(false);
            session.PumpUntil(() => heard.Count == 3);
            Same(string.Join(", ", heard), "thrown, simulator 239a 1, removed 0");
        }
    }

    public static void AnIdlePumpAllocatesNothing()
    {
        using (SentinelSession session = Session())
        {
            session.End(session.RequestCheckAsync());
            session.PumpUntil(() => session.Devices.Count == 1);
            long allocated = 0;
            // CoreCLR itself allocates in the first round, as it compiles the hot loop again.
            for (int round = 0; round < 2; round++)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                for (int count = 0; count < 100000; count++) session.Pump();
                allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            }
            Same(allocated, 0L);
        }
    }

    public static void AKilledSidecarFailsItsCheckAndComesBack()
    {
        using (SentinelSession session = Session())
        {
            string warning = "";
            session.Warning += text => warning = text;
            Task check = session.Hang();
            kill(Children().Single(), 9);
            Same(session.End(check).Code, SentinelErrorCode.SidecarUnavailable);
            Mentions(warning, "signal 9");
            session.Simulator.Reset();
            Same(session.End(session.RequestCheckAsync()), null);
        }
    }

    public static void AMissingSidecarIsNamedAndTriedAgainLater()
    {
        string folder = "/nowhere";
        using (var session = new SentinelSession(Options(), () => folder))
        {
            Mentions(session.End(session.RequestCheckAsync()).Message, "/nowhere/sentinel-sidecar is missing");
            session.PumpUntil(() => !session.End(session.RequestCheckAsync()).Retryable);
            folder = Sidecar();
            Same(session.End(session.RequestCheckAsync()), null);
        }
    }

    public static void AnotherPlatformFailsClearlyAndNeverAtOnce()
    {
        using (var session = new SentinelSession(Options(), () => SidecarFiles.InPlayer("data", null)))
        {
            Task check = session.RequestCheckAsync();
            Same(check.IsCompleted, false);
            Mentions(session.End(check).Message, "Windows, Linux and macOS only");
            string warning = "";
            session.Warning += text => warning = text;
            session.Start();
            session.Pump();
            Mentions(warning, "Windows, Linux and macOS only");
        }
    }

    private static async Task<int> ThreadAfterACheck(SentinelSession session)
    {
        await session.RequestCheckAsync();
        return Thread.CurrentThread.ManagedThreadId;
    }
}
