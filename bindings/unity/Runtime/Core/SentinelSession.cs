using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;

namespace SentinelBridge
{
    /// <summary>
    /// A sidecar and the requests to it, from the first request until it is disposed. Requests may come from any thread.
    /// Tasks end and events are raised only inside <see cref="Pump"/> and <see cref="Dispose"/>.
    /// </summary>
    public sealed class SentinelSession : IDisposable
    {
        internal delegate int NativeRequest(ClientHandle client, out uint id);

        /// <summary>A burst of results is spread over frames.</summary>
        private const int MaxEventsAPump = 32;

        private readonly SentinelOptions options;
        private readonly Func<string> findSidecar;
        /// <summary>Guards the fields below. It is never held while a caller's code runs.</summary>
        private readonly object gate = new object();
        private readonly Dictionary<uint, PendingRequest> pending = new Dictionary<uint, PendingRequest>();
        /// <summary>Failures wait for the next pump, so that a loop that retries at once cannot hang the game.</summary>
        private readonly Queue<Action> refusals = new Queue<Action>();
        private readonly CancellationTokenSource ending = new CancellationTokenSource();
        private ClientHandle client;
        private bool clientGaveUp;
        private bool disposed;

        /// <param name="options">Copied.</param>
        /// <param name="findSidecar">Gives the sidecar's folder, or throws a <see cref="SentinelException"/>.</param>
        public SentinelSession(SentinelOptions options, Func<string> findSidecar)
        {
            this.options = options.Copy();
            this.findSidecar = findSidecar;
            Simulator = new SentinelSimulator(this);
            AppDomain.CurrentDomain.DomainUnload += OnDomainUnload;
        }

        /// <summary>A dongle was plugged in, or was there when the sidecar started.</summary>
        public event Action<SentinelDevice> Attached;

        /// <summary>A dongle was unplugged.</summary>
        public event Action<SentinelDevice> Removed;

        /// <summary>A line for the log, such as why the sidecar was restarted.</summary>
        public event Action<string> Warning;

        /// <summary>A handler of one of these events threw. The other handlers still run.</summary>
        public event Action<Exception> HandlerFailed;

        /// <summary>The dongles that are plugged in, as far as the events have told.</summary>
        public IReadOnlyList<SentinelDevice> Devices { get; private set; } = Array.Empty<SentinelDevice>();

        public SentinelSimulator Simulator { get; }

        /// <summary>Cancelled when this session is disposed.</summary>
        internal CancellationToken Ended => ending.Token;

        /// <summary>What a request is told once this session is disposed.</summary>
        internal string WhyEnded { get; set; } = "The session has ended: its settings were replaced, play mode is over, or the game is quitting.";

        /// <summary>Starts the sidecar now, and with it the events, rather than at the first request. A failure is a <see cref="Warning"/>.</summary>
        public void Start()
        {
            lock (gate)
            {
                try
                {
                    if (!disposed) OpenClient();
                }
                catch (SentinelException error)
                {
                    refusals.Enqueue(() => Handlers.Raise(Warning, error.Message, HandlerFailed));
                }
            }
        }

        /// <summary>Whether this session uses the simulator.</summary>
        public bool IsSimulated => options.Simulate;

        /// <summary>Asks for a signed check. A null id means the one in the options.</summary>
        /// <exception cref="SentinelException">From the task.</exception>
        /// <exception cref="OperationCanceledException">From the task, after <paramref name="cancellation"/>.</exception>
        public Task<SentinelCheck> RequestCheckAsync(string publisherId = null, string gameId = null, CancellationToken cancellation = default(CancellationToken))
        {
            byte[] publisher = Utf8.Write(publisherId ?? options.PublisherId);
            byte[] game = Utf8.Write(gameId ?? options.GameId);
            return Submit((ClientHandle handle, out uint id) => Native.sentinel_check_request(handle, publisher, game, 0, out id), result => result.Check, cancellation);
        }

        /// <summary>Scans for dongles.</summary>
        public Task<SentinelDevice[]> GetDevicesAsync() => Submit(Native.sentinel_devices_request, result => result.Devices);

        /// <summary>Finds out whether a check could run. The most useful finding comes first.</summary>
        public Task<SentinelFinding[]> DiagnoseAsync() => Submit(Native.sentinel_diagnosis_request, result => result.Findings);

        /// <summary>Call once a frame, from one thread. It does not wait or throw, and when idle allocates nothing.</summary>
        public void Pump()
        {
            int waiting;
            lock (gate) waiting = refusals.Count;
            for (; waiting > 0; waiting--)
            {
                Action refuse;
                lock (gate) refuse = refusals.Count > 0 ? refusals.Dequeue() : null;
                refuse?.Invoke();
            }
            for (int count = 0; count < MaxEventsAPump && PumpOne(); count++) { }
        }

        /// <summary>Ends the sidecar, and fails pending tasks with <see cref="SentinelErrorCode.Cancelled"/>.</summary>
        public void Dispose()
        {
            lock (gate)
            {
                if (disposed) return;
                disposed = true;
                CloseClient(EndedError());
            }
            AppDomain.CurrentDomain.DomainUnload -= OnDomainUnload;
            Devices = Array.Empty<SentinelDevice>();
            ending.Cancel();
            Pump();
        }

        internal Task<T> Submit<T>(NativeRequest send, Func<ClientEvent, T> pick, CancellationToken cancellation = default(CancellationToken))
        {
            var request = new PendingRequest<T>(pick) { Cancellation = cancellation };
            lock (gate)
            {
                try
                {
                    if (disposed || cancellation.IsCancellationRequested) throw EndedError();
                    ClientHandle handle = OpenClient();
                    if (send(handle, out uint id) != 0)
                    {
                        throw new SentinelException(SentinelErrorCode.QueueFull, "256 checks or 1024 requests are waiting, which is the limit. Let some finish.", true);
                    }
                    pending.Add(id, request);
                    if (cancellation.CanBeCanceled) request.Registration = cancellation.Register(() => Cancel(handle, id));
                }
                catch (SentinelException error)
                {
                    refusals.Enqueue(() => request.Fail(error));
                }
            }
            return request.Task;
        }

        private SentinelException EndedError() => new SentinelException(SentinelErrorCode.Cancelled, WhyEnded);

        private static void Cancel(ClientHandle handle, uint id)
        {
            try
            {
                Native.sentinel_check_cancel(handle, id);
            }
            catch (ObjectDisposedException)
            {
                // The check has ended with its client.
            }
        }

        private void OnDomainUnload(object sender, EventArgs arguments) => Dispose();

        private ClientHandle OpenClient()
        {
            // A client that has stopped restarting its sidecar is replaced when the game asks again.
            if (clientGaveUp && pending.Count == 0) CloseClient(null);
            return client ?? (client = NativeClient.Open(options, findSidecar()));
        }

        private void CloseClient(SentinelException reason)
        {
            foreach (PendingRequest request in pending.Values) refusals.Enqueue(() => request.Fail(reason));
            pending.Clear();
            client?.Dispose();
            client = null;
            clientGaveUp = false;
        }

        private bool PumpOne()
        {
            ClientEvent next;
            PendingRequest request;
            lock (gate)
            {
                next = client == null ? null : NativeClient.Poll(client);
                if (next == null) return false;
                if (pending.TryGetValue(next.RequestId, out request)) pending.Remove(next.RequestId);
                clientGaveUp |= next.Error != null && next.Error.Code == SentinelErrorCode.SidecarUnavailable && !next.Error.Retryable;
            }
            if (next.Error != null) request?.Fail(next.Error);
            else if (request != null) request.Succeed(next);
            else if (next.Type == EventType.Warning) Handlers.Raise(Warning, next.Message, HandlerFailed);
            else if (next.Type == EventType.Attached || next.Type == EventType.Removed) Plugged(next.Devices[0], next.Type == EventType.Attached);
            return true;
        }

        private void Plugged(SentinelDevice device, bool attached)
        {
            var devices = new List<SentinelDevice>(Devices);
            devices.RemoveAll(known => known.Path == device.Path);
            if (attached) devices.Add(device);
            Devices = devices;
            Handlers.Raise(attached ? Attached : Removed, device, HandlerFailed);
        }
    }
}
