using System;

namespace SentinelBridge
{
    /// <summary>
    /// The one session behind a static API, through runs of play mode. Statics can outlive a run, so nothing here relies
    /// on being new.
    /// </summary>
    public sealed class Lifecycle
    {
        private const string NotRunning =
            "Sentinel Bridge runs only in play mode and in a player, and no game is running now. In edit mode, use Window > Sentinel Bridge.";

        private readonly Action<string> warn;
        private readonly Action<Exception> report;
        private readonly SentinelHttp http;
        private Action<SentinelDevice> attached;
        private Action<SentinelDevice> removed;
        private Func<string> findSidecar;
        private volatile SentinelSession session;

        public Lifecycle(Action<string> warn, Action<Exception> report) : this(warn, report, null) { }

        public Lifecycle(Action<string> warn, Action<Exception> report, SentinelHttp http)
        {
            this.http = http;
            this.warn = warn;
            this.report = report;
            session = new SentinelSession(new SentinelOptions(), null) { WhyEnded = NotRunning };
            session.Dispose();
            SignIn = new SentinelSignIn(new SentinelOptions(), session, http);
        }

        /// <summary>It has this run's token, which new settings drop.</summary>
        public SentinelSignIn SignIn { get; private set; }

        /// <summary>Outside a run it is a disposed one, which fails each request and starts nothing.</summary>
        public SentinelSession Session => session;

        public bool IsRunning => findSidecar != null;

        /// <summary>Listening starts the sidecar.</summary>
        public event Action<SentinelDevice> Attached
        {
            add { attached += value; StartIfHeard(); }
            remove { attached -= value; }
        }

        /// <summary>Listening starts the sidecar.</summary>
        public event Action<SentinelDevice> Removed
        {
            add { removed += value; StartIfHeard(); }
            remove { removed -= value; }
        }

        /// <summary>Begins a run. No process starts until something is asked.</summary>
        public void Begin(SentinelOptions options, Func<string> findSidecar)
        {
            this.findSidecar = findSidecar;
            Configure(options);
        }

        /// <summary>Changes the settings of the run. Pending requests are cancelled; listeners stay.</summary>
        public void Configure(SentinelOptions options)
        {
            if (!IsRunning) throw new InvalidOperationException(NotRunning);
            SentinelSession old = session;
            var next = new SentinelSession(options, findSidecar);
            next.Attached += device => Handlers.Raise(attached, device, report);
            next.Removed += device => Handlers.Raise(removed, device, report);
            next.Warning += warn;
            session = next;
            SignIn = new SentinelSignIn(options, next, http) { Prover = SignIn.Prover };
            var gone = old.Devices;
            old.Dispose();
            // Whatever was asked of the old one after its end.
            old.Pump();
            foreach (SentinelDevice device in gone) Handlers.Raise(removed, device, report);
            StartIfHeard();
        }

        /// <summary>
        /// Ends the sidecar, completes pending tasks and forgets the run's listeners. Outside a run it does nothing, so
        /// listeners that were added since are kept for the next.
        /// </summary>
        public void End()
        {
            if (!IsRunning) return;
            findSidecar = null;
            SignIn.Prover = null;
            attached = removed = null;
            SentinelSession ended = session;
            ended.Dispose();
            ended.WhyEnded = NotRunning;
        }

        private void StartIfHeard()
        {
            if (IsRunning && (attached != null || removed != null)) session.Start();
        }
    }
}
