using System;
using System.Diagnostics;
using System.Globalization;
using System.Threading;
using System.Threading.Tasks;
using SentinelBridge;

/// <summary>Compiled together with the engine-free sources, so that it can call the C API beside them. Prints JSON.</summary>
internal static unsafe class Bench
{
    private const int WarmUp = 3000;
    private const int Checks = 10000;
    private const int Turn = 200;
    private const int Pumps = 5000000;

    private static void Main(string[] arguments)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var options = new SentinelOptions { PublisherId = "pub_benchmark", GameId = "game_benchmark" };
        byte[] publisher = Utf8.Write(options.PublisherId), game = Utf8.Write(options.GameId);
        using (ClientHandle client = NativeClient.Open(options, arguments[0]))
        using (var session = new SentinelSession(options, () => arguments[0]))
        {
            double[] bare = new double[Checks], managed = new double[Checks];
            // In turns, so that both meet the same noise. A turn is long, because handing the dongle over takes milliseconds.
            for (int first = -WarmUp; first < Checks; first += Turn)
            {
                for (int count = first; count < first + Turn; count++)
                {
                    var watch = Stopwatch.StartNew();
                    Native.sentinel_check_request(client, publisher, game, 0, out uint id);
                    while (!PollFor(client, id)) Thread.Yield();
                    bare[Math.Max(0, count)] = watch.Elapsed.TotalMilliseconds;
                }
                for (int count = first; count < first + Turn; count++)
                {
                    var watch = Stopwatch.StartNew();
                    Task<SentinelCheck> check = session.RequestCheckAsync();
                    for (session.Pump(); !check.IsCompleted; session.Pump()) Thread.Yield();
                    check.Result.ToJson();
                    managed[Math.Max(0, count)] = watch.Elapsed.TotalMilliseconds;
                }
            }

            var pumping = Stopwatch.StartNew();
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int count = 0; count < Pumps; count++) session.Pump();
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            double pumpMs = pumping.Elapsed.TotalMilliseconds / Pumps;
            Console.WriteLine($"{{\"bare\":[{string.Join(",", bare)}],\"managed\":[{string.Join(",", managed)}],\"pumpMs\":{pumpMs},\"bytes\":{bytes}}}");
        }
    }

    private static bool PollFor(ClientHandle client, uint id)
    {
        NativeEvent* polled = Native.sentinel_event_poll(client);
        if (polled == null) return false;
        bool found = polled->RequestId == id;
        if (found && polled->Check == null) throw new InvalidOperationException(Utf8.Read(polled->Message));
        Native.sentinel_event_free(polled);
        return found;
    }
}
