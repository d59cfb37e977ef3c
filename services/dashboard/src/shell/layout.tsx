import { ActionIcon, Group, Menu, Text, useComputedColorScheme, useMantineColorScheme } from "@mantine/core";
import { CircleUser, FileJson, LogOut, Monitor, Moon, Sun } from "lucide-react";
import { type ReactElement, type ReactNode, useEffect, useRef } from "react";
import { Link, useLocation } from "wouter";
import { useMe } from "../api/me.ts";
import classes from "./layout.module.css";

interface Props {
  status?: ReactNode;
  signOut: () => void;
  children: ReactNode;
}

export function Layout({ status, signOut, children }: Props): ReactElement {
  const me = useMe();
  const [path] = useLocation();
  const { setColorScheme } = useMantineColorScheme();
  const other = useComputedColorScheme() === "dark" ? "light" : "dark";
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);
  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    // As after a page load, the keyboard and screen readers start from the top of the new page.
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  const links = [
    { href: "/", label: "Jobs", shown: true },
    { href: "/new", label: "New job", shown: me.maySubmit },
    { href: "/workers", label: "Workers", shown: true },
    { href: "/tokens", label: "Tokens", shown: me.isAdmin },
  ].filter(({ shown }) => shown);
  const section = path.startsWith("/jobs/") ? "/" : path;
  return (
    <>
      <header className={classes.header}>
        <a className={classes.skip} href="#main">
          Skip to the page
        </a>
        <Link href="/" className={classes.brand} aria-label="Framefarm">
          <img src="/icon.svg" alt="" width={22} height={22} />
          <Text span inherit visibleFrom="sm">
            Framefarm
          </Text>
        </Link>
        <nav className={classes.nav} aria-label="Pages">
          {links.map(({ href, label }) => (
            <Link key={href} href={href} aria-current={href === section ? "page" : undefined}>
              {label}
            </Link>
          ))}
        </nav>
        <Group gap={4} wrap="nowrap">
          {status}
          <ActionIcon
            variant="subtle"
            color="gray"
            c="dimmed"
            aria-label={`Use the ${other} theme`}
            onClick={() => setColorScheme(other)}
          >
            {other === "dark" ? <Moon size={16} /> : <Sun size={16} />}
          </ActionIcon>
          <Menu position="bottom-end" width={220} withInitialFocusPlaceholder={false}>
            <Menu.Target>
              <ActionIcon variant="subtle" color="gray" c="dimmed" aria-label="Account">
                <CircleUser size={16} />
              </ActionIcon>
            </Menu.Target>
            <Menu.Dropdown>
              <Menu.Label style={{ overflowWrap: "anywhere" }}>
                Signed in as {me.name} ({me.role})
              </Menu.Label>
              <Menu.Item leftSection={<Monitor size={14} />} onClick={() => setColorScheme("auto")}>
                Use the system's theme
              </Menu.Item>
              <Menu.Item leftSection={<FileJson size={14} />} component="a" href="/openapi.json">
                OpenAPI document
              </Menu.Item>
              <Menu.Item leftSection={<LogOut size={14} />} onClick={signOut}>
                Sign out
              </Menu.Item>
            </Menu.Dropdown>
          </Menu>
        </Group>
      </header>
      <main id="main" ref={main} tabIndex={-1} className={classes.main}>
        {children}
      </main>
    </>
  );
}
