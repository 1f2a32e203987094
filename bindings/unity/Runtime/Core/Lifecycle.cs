using System;

namespace SentinelBridge
{
    /// <summary>
    /// The one session behind a static API, through runs of play mode. Statics can outlive a run, so nothing here relies
    /// on being new.
    /// </summary>
    public sealed class Lifecycle
    {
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
            session = new SentinelSession(new SentinelOptions(), null);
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
            if (!IsRunning) throw new InvalidOperationException("Sentinel Bridge runs only in play mode and in a player.");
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

        /// <summary>Ends the sidecar, completes pending tasks and forgets the listeners. Safe to call at any time.</summary>
        public void End()
        {
            findSidecar = null;
            SignIn.Prover = null;
            attached = removed = null;
            session.Dispose();
        }

        private void StartIfHeard()
        {
            if (IsRunning && (attached != null || removed != null)) session.Start();
        }
    }
}
